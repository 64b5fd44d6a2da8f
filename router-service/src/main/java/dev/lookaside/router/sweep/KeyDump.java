package dev.lookaside.router.sweep;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lookaside.protocol.connection.Peer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.LineBasedFrameDecoder;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Lists one server's keys, as fast as they are taken and no faster. Its methods block. */
final class KeyDump implements AutoCloseable {
    private static final int MAX_LINE = 4096;

    /** The crawler pauses between buckets, and while the hash table grows. */
    private static final long PATIENCE_SECONDS = 30;

    private static final String CLOSED = "the connection closed";

    /** The socket is read only while this is empty, so it holds what one read brings. */
    private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();

    private final Channel channel;

    KeyDump(EventLoop loop, Peer peer) throws IOException, InterruptedException {
        CompletableFuture<Channel> connecting = peer.connect(loop, new Lines());
        try {
            channel = connecting.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            connecting.thenAccept(Channel::close);
            throw new IOException("cannot connect", e);
        }
        channel.config().setAutoRead(false);
        // The walk by hash table sees every item once. A walk by LRU can miss one that moves.
        channel.writeAndFlush(Unpooled.copiedBuffer("lru_crawler metadump hash\r\n", US_ASCII));
    }

    /**
     * The next key, or null after the last.
     *
     * @throws IOException if another attempt may work
     * @throws UnsupportedOperationException if the server will not list its keys
     */
    byte @Nullable [] next() throws IOException, InterruptedException {
        if (lines.isEmpty()) {
            channel.read();
        }
        String line = lines.poll(PATIENCE_SECONDS, TimeUnit.SECONDS);
        if (line == null || line.equals(CLOSED) || line.startsWith("BUSY") || line.contains("try again")) {
            throw new IOException(line == null ? "no answer" : line);
        }
        if (line.startsWith("key=")) {
            // memcached escapes a plus sign, so the decoder's rule for those does no harm.
            return URLDecoder.decode(line.substring("key=".length(), line.indexOf(' ')), ISO_8859_1)
                    .getBytes(ISO_8859_1);
        }
        if (line.equals("END")) {
            return null;
        }
        throw new UnsupportedOperationException(line);
    }

    @Override
    public void close() {
        channel.close();
    }

    private final class Lines extends LineBasedFrameDecoder {
        Lines() {
            super(MAX_LINE);
        }

        @Override
        protected Object decode(ChannelHandlerContext context, ByteBuf in) throws Exception {
            Object line = super.decode(context, in);
            if (line instanceof ByteBuf bytes) {
                lines.add(bytes.toString(ISO_8859_1));
            }
            // The pipeline's end releases it.
            return line;
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) throws Exception {
            super.channelInactive(context);
            lines.add(CLOSED);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }
    }
}
