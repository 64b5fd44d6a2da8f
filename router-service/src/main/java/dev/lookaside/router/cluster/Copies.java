package dev.lookaside.router.cluster;

import dev.lookaside.protocol.Request;

/** What the routes of this package know about requests that concern several copies of one key. */
final class Copies {
    private Copies() {}

    /** Whether the read leaves the item as it is, and gives nothing that is valid on one server only. */
    static boolean isPlainRead(Request request) {
        return switch (request.command()) {
            case GET -> true;
            case META_GET -> "cNRT".chars().noneMatch(flag -> request.meta().has((char) flag));
            default -> false;
        };
    }

    /** Whether the delete may leave the item there, or only marks it stale. */
    static boolean isConditional(Request delete) {
        return delete.meta().has('C') || delete.meta().has('I');
    }
}
