package dev.lookaside.router.route;

import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import java.util.List;

/** Answers every request with a {@code SERVER_ERROR}. A client sees a read that fails as a miss. */
public record ErrorRoute(String message) implements Route {
    @Override
    public void send(Request request, ReplyHandler handler) {
        handler.onReply(Reply.serverError(message));
    }

    @Override
    public List<Hop> hops(Request request) {
        return List.of();
    }
}
