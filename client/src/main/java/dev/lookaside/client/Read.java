package dev.lookaside.client;

import static java.util.Objects.requireNonNull;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The lease loop for one set of keys. Each round asks the cache for the keys still missing, loads those that fall to
 * this reader in one call, fills them, and pauses for those that someone else is loading. It fills before it asks
 * again, so two readers that each hold a lease the other wants do not wait for each other. A key that this process is
 * already loading waits for that load instead of polling. Owned by the event loop.
 */
final class Read {
    private static final long FIRST_PAUSE_MICROS = 2_000;
    private static final long LONGEST_PAUSE_MICROS = 100_000;

    private final Engine engine;
    private final Policy policy;
    private final Source source;
    private final Cost cost;
    private final Set<Key> missing;
    private final Map<Key, Entry> found = new HashMap<>();
    private final CompletableFuture<Map<Key, Entry>> result = new CompletableFuture<>();
    private final long startNanos = System.nanoTime();

    private @Nullable Load load;
    private int rounds;

    Read(Engine engine, Set<Key> keys, Policy policy, Source source, Cost cost) {
        this.cost = cost;
        this.engine = engine;
        this.policy = policy;
        this.source = source;
        this.missing = new LinkedHashSet<>(keys);
    }

    void start(BiConsumer<Map<Key, Entry>, @Nullable Throwable> whenDone) {
        result.whenComplete(whenDone);
        nextRound();
    }

    void fail(Throwable cause) {
        if (load != null) {
            load.abandon();
        }
        result.completeExceptionally(cause);
    }

    private void nextRound() {
        missing.removeAll(found.keySet());
        if (missing.isEmpty() || result.isDone()) {
            result.complete(found);
            return;
        }
        List<Key> asked =
                missing.stream().filter(key -> !engine.mayBeStale(key, policy)).toList();
        engine.batcher
                .ask(asked, Request::leaseGet, cost)
                .thenCompose(this::settle)
                .whenComplete((nothing, failure) -> {
                    if (failure == null) {
                        nextRound();
                    } else {
                        fail(failure instanceof CompletionException ? requireNonNull(failure.getCause()) : failure);
                    }
                });
    }

    /** Completes when there is nothing left to do but to ask again. */
    private CompletableFuture<Void> settle(Map<Key, Reply> replies) {
        Load mine = new Load(engine, policy, cost);
        Map<Key, Load> theirs = new HashMap<>();
        boolean patient = patienceNanos() > 0;
        boolean waits = false;
        for (Key key : missing) {
            Reply reply = replies.get(key);
            Status status = reply == null ? Status.MISS : reply.status();
            if (reply != null && serves(reply)) {
                take(key, reply);
                continue;
            }
            countOnce(Event.MISS);
            Load running = engine.loads.get(key);
            if (reply != null && status == Status.LEASE) {
                mine.addLeased(key, reply.token());
            } else if (running != null && patient) {
                countOnce(Event.WAIT);
                theirs.put(key, running);
            } else if (status == Status.WAIT && patient) {
                countOnce(Event.WAIT);
                waits = true;
            } else {
                mine.addUnleased(key);
            }
        }
        rounds++;
        load = mine;
        if (result.isDone()) {
            // Cancelled while the question was on its way: its leases must still go back.
            mine.abandon();
            return CompletableFuture.completedFuture(null);
        }
        CompletableFuture<Void> loaded = mine.run(source).thenAccept(found::putAll);
        CompletableFuture<Void> shared = theirs.isEmpty() ? loaded : loaded.thenCompose(nothing -> share(theirs));
        return waits ? shared.thenCompose(nothing -> pause()) : shared;
    }

    private void take(Key key, Reply reply) {
        found.put(key, Entry.in(reply));
        if (reply.status() == Status.HIT) {
            countOnce(Event.HIT);
            engine.audit.sample(key, source);
        } else {
            countOnce(Event.STALE_HIT);
        }
    }

    /** Waits for other reads' loads while patience lasts, and takes what is fresh enough. */
    private CompletableFuture<Void> share(Map<Key, Load> theirs) {
        CompletableFuture<Void> over = CompletableFuture.allOf(
                theirs.values().stream().distinct().map(Load::ended).toArray(CompletableFuture<?>[]::new));
        Future<?> deadline = engine.loop.schedule(() -> over.complete(null), patienceNanos(), TimeUnit.NANOSECONDS);
        return over.thenRun(() -> {
            deadline.cancel(false);
            int before = found.size();
            theirs.forEach((key, other) -> found.computeIfAbsent(key, same -> other.shareWith(startNanos, key)));
            cost.add(Event.SHARED, found.size() - before);
        });
    }

    private long patienceNanos() {
        return engine.settings.leaseWait().toNanos() - (System.nanoTime() - startNanos);
    }

    private boolean serves(Reply reply) {
        return reply.status() == Status.HIT
                || (reply.status() == Status.WAIT
                        && policy.acceptsStale()
                        && Entry.in(reply).isKnownFormat());
    }

    /** A key counts by its first answer, so that waiting does not distort the hit rate. */
    private void countOnce(Event event) {
        if (rounds == 0) {
            cost.add(event, 1);
        }
    }

    private CompletableFuture<Void> pause() {
        long ceiling = Math.min(FIRST_PAUSE_MICROS << Math.min(rounds - 1, 10), LONGEST_PAUSE_MICROS);
        long micros = ThreadLocalRandom.current().nextLong(ceiling / 2, ceiling);
        CompletableFuture<Void> over = new CompletableFuture<>();
        engine.loop.schedule(() -> over.complete(null), micros, TimeUnit.MICROSECONDS);
        return over;
    }

    /** The subscriber no longer wants the result. */
    static final class Cancelled extends Exception {
        Cancelled() {
            super(null, null, false, false);
        }
    }
}
