package dev.lookaside.invalidator.delivery;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One key in each cluster that says that a source has been followed. If the cache has it and the store has no
 * checkpoint, this is no first start: the state was lost, and with it some changes.
 */
public final class Witness implements AutoCloseable {
    private static final Duration RENEWAL = Duration.ofSeconds(30);

    private final Key key;
    private final List<RouterLink> routers;
    private long renewAtNanos = System.nanoTime();

    Witness(Key key, List<RouterLink> routers) {
        this.key = key;
        this.routers = routers;
    }

    public boolean remembers() {
        List<CompletableFuture<Reply>> replies =
                routers.stream().map(router -> router.send(Request.get(key))).toList();
        return replies.stream().anyMatch(reply -> reply.join().status() == Status.HIT);
    }

    /** Stores the key if that is due, without waiting. For the source's thread, once a checkpoint has been saved. */
    public void renew() {
        if (System.nanoTime() - renewAtNanos >= 0) {
            renewAtNanos = System.nanoTime() + RENEWAL.toNanos();
            routers.forEach(router -> router.send(Request.set(key, 0, 0, new byte[] {'1'})));
        }
    }

    @Override
    public void close() {
        routers.forEach(RouterLink::close);
    }
}
