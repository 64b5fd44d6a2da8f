package dev.lookaside.client;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import dev.lookaside.protocol.connection.Address;
import dev.lookaside.protocol.connection.Endpoint;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The connection to one router. Once a request goes unanswered the router is down, and nobody waits for it again until
 * it has answered a probe. Owned by the event loop.
 */
final class Router {
    private static final Logger LOG = LoggerFactory.getLogger(Router.class);
    private static final long PROBE_MILLIS = 100;

    private final EventLoop loop;
    private final Address address;
    private final Endpoint endpoint;
    private final Stats stats;

    private boolean up = true;
    private boolean closed;

    Router(EventLoop loop, Address address, Duration timeout, Stats stats) {
        this.loop = loop;
        this.address = address;
        this.endpoint = new Endpoint(loop, address, timeout);
        this.stats = stats;
        stats.routersUp.incrementAndGet();
        // Connects, and learns of a router that is down before a read has to.
        loop.execute(() -> send(Map.of(Key.of("version"), Request.version()), replies -> {}));
    }

    /** Gives the replies that came, by key: none if the router is down. */
    void send(Map<Key, Request> requests, Consumer<Map<Key, Reply>> whenAnswered) {
        if (!up || closed || requests.isEmpty()) {
            whenAnswered.accept(Map.of());
            return;
        }
        endpoint.send(List.copyOf(requests.values())).thenAccept(replies -> {
            Map<Key, Reply> answered = new HashMap<>();
            Iterator<Key> keys = requests.keySet().iterator();
            replies.forEach(reply -> answered.put(keys.next(), reply));
            if (answered.values().removeIf(reply -> reply.status() == Status.UNAVAILABLE)) {
                markDown();
            }
            whenAnswered.accept(answered);
        });
    }

    /** Lets what has been sent be answered first. */
    CompletableFuture<Void> close() {
        CompletableFuture<Void> drained = new CompletableFuture<>();
        send(Map.of(Key.of("version"), Request.version()), replies -> drained.complete(null));
        closed = true;
        return drained.thenRun(endpoint::close);
    }

    private void markDown() {
        if (up && !closed) {
            up = false;
            stats.routersUp.decrementAndGet();
            LOG.warn("Router {} does not answer", address);
            probe();
        }
    }

    private void probe() {
        if (closed) {
            return;
        }
        endpoint.send(List.of(Request.version())).thenAccept(replies -> {
            if (replies.get(0).status() == Status.UNAVAILABLE) {
                loop.schedule(this::probe, PROBE_MILLIS, TimeUnit.MILLISECONDS);
            } else {
                up = true;
                stats.routersUp.incrementAndGet();
                LOG.info("Router {} answers again", address);
            }
        });
    }
}
