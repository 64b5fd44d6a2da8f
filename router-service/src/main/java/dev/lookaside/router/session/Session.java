package dev.lookaside.router.session;

import dev.lookaside.router.metrics.Event;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.ByteToMessageDecoder;
import org.jspecify.annotations.Nullable;

/**
 * One client's connection. Whatever happens to it, the work is done in {@link #advance}. Input that has arrived is
 * carried out even if the client has left, so a delete sent just before a close still counts.
 *
 * <p>Owned by the channel's event loop.
 */
final class Session extends ChannelInboundHandlerAdapter {
    private static final int READ_AHEAD_BYTES = 64 << 10;

    private final Worker worker;
    private final Channel channel;
    private final Output output;
    private final Pipeline pipeline;
    private final Holdback holdback;
    private final Runnable advance = this::advance;
    private ByteBuf input = Unpooled.EMPTY_BUFFER;
    private @Nullable Codec codec;
    private long chargedBytes;
    private boolean awake;
    /** No more input will come, but what has come is still to be served. */
    private boolean inputEnded;
    /** No more input will be served. */
    private boolean ending;

    private boolean evicted;

    Session(Worker worker, Channel channel) {
        this.worker = worker;
        this.channel = channel;
        this.output = new Output(channel);
        this.pipeline = new Pipeline(worker, output, this::wake);
        this.holdback = new Holdback(worker.pacer(), this::wake);
        worker.sessions().add(this);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (ending) {
            bytes.release();
            return;
        }
        worker.pacer().onArrival();
        input = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(context.alloc(), input, bytes);
        admit();
        // A client that only waits for servers needs no second look in this turn.
        if (input.isReadable() || pipeline.heldBytes() > 0 || output.isPending() || ending) {
            wake();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        output.refresh();
        wake();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            finish();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        output.refresh();
        finish();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Complaints.unexpected(channel, cause);
        channel.close();
    }

    /** Serves what has arrived, and then closes. */
    void finish() {
        inputEnded = true;
        wake();
    }

    /** Drops the client and its input at once. */
    void evict() {
        worker.counts().count(Event.CONNECTIONS_EVICTED);
        Complaints.evicted(channel, chargedBytes);
        evicted = true;
        ending = true;
        charge(0);
        channel.close();
    }

    private void wake() {
        if (!awake) {
            awake = true;
            worker.pacer().onWork();
            channel.eventLoop().execute(advance);
        }
    }

    private void advance() {
        awake = false;
        pipeline.advance();
        admit();
        if (!holdback.holds(output.isPending() && !pipeline.isEmpty())) {
            output.flush();
        }
        if (ending && pipeline.isEmpty()) {
            charge(0);
            if (worker.sessions().remove(this)) {
                output.close();
            }
        } else if (!evicted) {
            int parsed = codec == null ? 0 : codec.heldBytes();
            charge(input.capacity() + parsed + pipeline.heldBytes() + output.backlogBytes());
        }
    }

    /** Starts as many requests as there is room for, and stops reading if too many are left over. */
    private void admit() {
        boolean needsInput = false;
        while (!ending && !needsInput && pipeline.hasRoom()) {
            Exchange exchange = nextExchange();
            if (exchange == null) {
                needsInput = true;
                ending = inputEnded;
            } else {
                ending = exchange.endsSession();
                pipeline.add(exchange);
            }
        }
        if (ending || !input.isReadable()) {
            input.release();
            input = Unpooled.EMPTY_BUFFER;
        } else {
            input.discardSomeReadBytes();
        }
        channel.config().setAutoRead(needsInput || input.readableBytes() < READ_AHEAD_BYTES);
    }

    private @Nullable Exchange nextExchange() {
        if (codec == null && input.isReadable()) {
            codec = Codecs.forFirstByte(input.getByte(input.readerIndex()), worker, channel);
        }
        return codec == null ? null : codec.next(input);
    }

    private void charge(long bytes) {
        long before = chargedBytes;
        chargedBytes = bytes;
        if (bytes != before) {
            worker.budget().update(this, before, bytes);
        }
    }
}
