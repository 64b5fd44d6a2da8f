package dev.lookaside.router.route;

import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** A route that remembers its requests, and answers each when the test says so. */
class Child implements Route {
    final List<Request> requests = new ArrayList<>();
    private final Deque<ReplyHandler> waiting = new ArrayDeque<>();

    @Override
    public void send(Request request, ReplyHandler handler) {
        requests.add(request);
        waiting.add(handler);
    }

    void answer(Status status) {
        waiting.remove().onReply(Reply.of(status));
    }

    @Override
    public List<Hop> hops(Request request) {
        return List.of();
    }
}
