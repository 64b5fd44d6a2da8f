package dev.lookaside.protocol.connection;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * A server, and how to reach it.
 *
 * @param timeout how long the server may stay silent while a request waits, connecting included
 */
public record Peer(Address address, Duration timeout, Resolver resolver) {
    public Peer(Address address, Duration timeout) {
        this(address, timeout, Resolver.SYSTEM);
    }

    /** Resolves the name and connects. The future completes on the loop, with a channel that has the handler. */
    public CompletableFuture<Channel> connect(EventLoop loop, ChannelHandler handler) {
        return resolver.resolve(address).thenComposeAsync(remote -> connect(loop, handler, remote), loop);
    }

    private CompletableFuture<Channel> connect(EventLoop loop, ChannelHandler handler, SocketAddress remote) {
        CompletableFuture<Channel> connected = new CompletableFuture<>();
        new Bootstrap()
                .group(loop)
                .channelFactory((ChannelFactory<Channel>) Transport::newSocket)
                .option(ChannelOption.TCP_NODELAY, true)
                .option(ChannelOption.SO_KEEPALIVE, true)
                .option(ChannelOption.RECVBUF_ALLOCATOR, new AdaptiveRecvByteBufAllocator(4096, 16384, 1 << 19))
                .disableResolver()
                .handler(handler)
                .connect(remote)
                .addListener((ChannelFuture attempt) -> {
                    if (attempt.isSuccess()) {
                        connected.complete(attempt.channel());
                    } else {
                        connected.completeExceptionally(attempt.cause());
                    }
                });
        return connected;
    }
}
