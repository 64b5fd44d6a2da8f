package dev.lookaside.protocol.connection;

import io.netty.util.NetUtil;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Runs the JDK's blocking look-ups on a few threads that exist only while there is work. */
final class SystemResolver implements Resolver {
    private final ThreadPoolExecutor threads = new ThreadPoolExecutor(
            8, 8, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(4096), new DefaultThreadFactory("resolver", true));

    SystemResolver() {
        threads.allowCoreThreadTimeOut(true);
    }

    @Override
    public CompletableFuture<SocketAddress> resolve(Address address) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(address.host());
        if (literal != null) {
            return CompletableFuture.completedFuture(new InetSocketAddress(literal, address.port()));
        }
        try {
            return CompletableFuture.supplyAsync(() -> lookUp(address), threads);
        } catch (RejectedExecutionException tooMany) {
            return CompletableFuture.failedFuture(tooMany);
        }
    }

    private static SocketAddress lookUp(Address address) {
        InetSocketAddress found = new InetSocketAddress(address.host(), address.port());
        if (found.isUnresolved()) {
            throw new CompletionException(new UnknownHostException("the name does not resolve"));
        }
        return found;
    }
}
