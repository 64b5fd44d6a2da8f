package dev.lookaside.router.backend;

import dev.lookaside.protocol.connection.Peer;

/** A server at its position in a pool. A reload keeps the connections of the members that it leaves equal. */
public record Member(String pool, int index, Peer peer, boolean udp) {
    /** A name on which all routers of a cluster agree, however each spells the address. */
    String place() {
        return pool + '#' + index;
    }
}
