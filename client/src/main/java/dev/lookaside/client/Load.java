package dev.lookaside.client;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * One call of a loader, and the fills that follow it. However it ends, each lease is used or given back, so that other
 * readers need not wait for it to run out. Owned by the event loop.
 */
final class Load {
    private static final int GIVE_BACK = -1;

    private final Engine engine;
    private final Policy policy;
    private final Set<Key> keys = new LinkedHashSet<>();
    private final Map<Key, Long> leases = new LinkedHashMap<>();
    private final Disposable.Swap running = Disposables.swap();
    private final CompletableFuture<Map<Key, Entry>> done = new CompletableFuture<>();

    Load(Engine engine, Policy policy) {
        this.engine = engine;
        this.policy = policy;
    }

    void addLeased(Key key, long token) {
        keys.add(key);
        leases.put(key, token);
    }

    void addUnleased(Key key) {
        keys.add(key);
    }

    /** Gives an entry for each key, once the fills have been answered. */
    CompletableFuture<Map<Key, Entry>> run(Source source) {
        if (keys.isEmpty()) {
            return CompletableFuture.completedFuture(Map.of());
        }
        Mono<Map<Key, Entry>> query = Mono.defer(() -> {
            engine.stats().add(Event.LOAD, 1);
            return source.load(keys);
        });
        // A lease admits one reader of a key. Without one, only the bulkhead stands before the database.
        if (leases.size() < keys.size()) {
            query = engine.bulkhead().admit(query);
        }
        running.update(query.publishOn(Schedulers.fromExecutor(engine.loop)).subscribe(this::fill, this::fail));
        return done;
    }

    void abandon() {
        running.dispose();
        giveBack(takeLeases());
    }

    private void fail(Throwable cause) {
        engine.stats().add(Event.LOAD_FAILURE, 1);
        done.completeExceptionally(cause);
    }

    private void fill(Map<Key, Entry> rows) {
        Map<Key, Entry> entries = new HashMap<>(rows);
        keys.forEach(key -> entries.putIfAbsent(key, Entry.ABSENT));
        Map<Key, Long> unused = new LinkedHashMap<>();
        Map<Key, Request> fills = new LinkedHashMap<>();
        takeLeases().forEach((key, token) -> {
            Entry entry = entries.getOrDefault(key, Entry.ABSENT);
            int seconds = policy.secondsFor(entry);
            unused.put(key, token);
            if (seconds > 0) {
                fills.put(key, entry.fill(key, token, seconds));
            }
        });
        engine.routers.send(fills, replies -> {
            replies.forEach((key, reply) -> {
                engine.stats().add(reply.status() == Status.STORED ? Event.FILL : Event.FILL_REFUSED, 1);
                // After an error, such as for a value that is too large, the lease is still ours.
                if (reply.status() != Status.ERROR) {
                    unused.remove(key);
                }
            });
            giveBack(unused);
            done.complete(entries);
        });
    }

    private Map<Key, Long> takeLeases() {
        Map<Key, Long> taken = new LinkedHashMap<>(leases);
        leases.clear();
        return taken;
    }

    private void giveBack(Map<Key, Long> held) {
        Map<Key, Request> returns = new LinkedHashMap<>();
        held.forEach((key, token) -> returns.put(key, Entry.ABSENT.fill(key, token, GIVE_BACK)));
        engine.routers.send(returns, replies -> {});
    }
}
