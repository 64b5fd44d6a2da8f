package dev.lookaside.router.route;

import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import java.util.List;

/** Holds nothing: a read misses, a store is not stored, and anything else finds no key. */
public record NullRoute() implements Route {
    @Override
    public void send(Request request, ReplyHandler handler) {
        handler.onReply(Replies.nothing(request));
    }

    @Override
    public List<Hop> hops(Request request) {
        return List.of();
    }
}
