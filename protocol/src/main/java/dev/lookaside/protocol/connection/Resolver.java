package dev.lookaside.protocol.connection;

import java.net.SocketAddress;
import java.util.concurrent.CompletableFuture;

/** Finds where an address points now, without blocking the caller. */
@FunctionalInterface
public interface Resolver {
    /** Asks the system, on threads of its own. */
    Resolver SYSTEM = new SystemResolver();

    CompletableFuture<SocketAddress> resolve(Address address);
}
