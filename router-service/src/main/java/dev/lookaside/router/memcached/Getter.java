package dev.lookaside.router.memcached;

import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;

/** Carries a {@code get} or {@code gets} to the server, by TCP or by UDP. */
@FunctionalInterface
interface Getter {
    void send(Request get, ReplyHandler handler);
}
