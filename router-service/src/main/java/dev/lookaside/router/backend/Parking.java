package dev.lookaside.router.backend;

import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.router.health.Gate;
import dev.lookaside.router.health.Server;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/** Holds one event loop's requests, in order, while their server is {@link Gate#SETTLING}. Owned by that loop. */
final class Parking {
    private static final int MAX_REQUESTS = 100_000;
    private static final long POLL_MILLIS = 1;

    private record Parked(Request request, ReplyHandler handler) {}

    private final EventLoop loop;
    private final Server server;
    private final long maxPolls;
    private final BiConsumer<Request, ReplyHandler> onward;
    private final Reply refusal;
    private List<Parked> parked = new ArrayList<>();

    Parking(EventLoop loop, Server server, Duration timeout, BiConsumer<Request, ReplyHandler> onward, Reply refusal) {
        this.loop = loop;
        this.server = server;
        this.maxPolls = timeout.toMillis() / POLL_MILLIS;
        this.onward = onward;
        this.refusal = refusal;
    }

    boolean isEmpty() {
        return parked.isEmpty();
    }

    void add(Request request, ReplyHandler handler) {
        if (parked.size() >= MAX_REQUESTS) {
            handler.onReply(refusal);
            return;
        }
        parked.add(new Parked(request, handler));
        if (parked.size() == 1) {
            loop.execute(() -> poll(0));
        }
    }

    private void poll(long polls) {
        Gate gate = server.gate();
        if (gate == Gate.SETTLING && polls < maxPolls) {
            loop.schedule(() -> poll(polls + 1), POLL_MILLIS, TimeUnit.MILLISECONDS);
            return;
        }
        List<Parked> released = parked;
        parked = new ArrayList<>();
        for (Parked one : released) {
            if (gate == Gate.UP) {
                onward.accept(one.request, one.handler);
            } else {
                one.handler.onReply(refusal);
            }
        }
    }
}
