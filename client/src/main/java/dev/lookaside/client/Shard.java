package dev.lookaside.client;

import static java.util.stream.Collectors.toMap;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import dev.lookaside.protocol.naming.Markers;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * One database as this region sees it: the master, which takes the writes, and in a replica region the local replica,
 * which takes the misses that it cannot be behind on. Thread-safe.
 */
public final class Shard {
    private static final Logger LOG = LoggerFactory.getLogger(Shard.class);
    private static final byte[] NO_MARKERS = {'0'};

    private final Engine engine;
    private final WriteLog log = new WriteLog();

    /** Keys that were written without a lasting marker. They are read from the master until they have one. */
    private final PendingDeletes unmarked;

    private final DataSource local;
    private volatile DataSource master;

    Shard(Engine engine, DataSource master, DataSource local) {
        this.engine = engine;
        this.master = master;
        this.local = local;
        this.unmarked = engine.newPendingDeletes(this::repair);
    }

    /** Where writes go now. */
    public DataSource master() {
        return master;
    }

    /** Whether writes go to another region. */
    public boolean hasReplica() {
        return !master.equals(local);
    }

    /**
     * Takes the replica for the master from now on. Call it once the database itself has been promoted, and then sweep
     * the cache, which may hold rows that only the old master had.
     */
    public void promote() {
        master = local;
    }

    DataSource local() {
        return local;
    }

    /** The keys that the replica may be behind on. Ask only after their leases were taken. */
    Mono<Set<Key>> marked(List<Key> keys, Policy policy, Cost cost) {
        if (!hasReplica()) {
            return Mono.just(Set.of());
        }
        Map<Key, Key> counts = keys.stream().distinct().collect(toMap(key -> key, Markers::countOf));
        return engine.onLoop(Mono.fromFuture(() -> engine.batcher.ask(counts.values(), Request::get, cost), true))
                .map(replies -> {
                    Set<Key> marked = new HashSet<>(keys);
                    marked.removeIf(key -> isZero(replies.get(counts.get(key))) && !engine.mayBeStale(key, policy));
                    cost.add(Event.MASTER_READ, marked.size());
                    return marked;
                });
    }

    <T extends @Nullable Object> T write(Write.Work<T> work) throws SQLException {
        DataSource target = master;
        if (target.equals(local)) {
            return Write.local(engine, target, work);
        }
        log.create(target);
        Write write = new Write(target.getConnection());
        Marking marking = new Marking(engine, System::nanoTime);
        try {
            return write.run(same -> {
                T result = work.run(write);
                marking.set(write.keys());
                log.append(write, marking);
                return result;
            });
        } finally {
            Set<Key> keys = write.keysToDelete();
            if (keys.isEmpty()) {
                marking.clear();
            } else if (!marking.keep() || !write.hasCommitted()) {
                engine.stats().add(Event.MARKER_FAILURE, keys.size());
                engine.run(() -> unmarked.retryLater(keys));
            }
            engine.invalidate(keys).join();
        }
    }

    private void repair(Set<Key> keys, Consumer<Set<Key>> whenTried) {
        Mono.fromCallable(() -> !hasReplica() || markAgain(keys))
                .subscribeOn(Schedulers.boundedElastic())
                .doOnError(failure -> LOG.debug("Cannot mark {} keys again", keys.size(), failure))
                .onErrorReturn(false)
                .subscribe(marked -> engine.run(() -> {
                    if (marked) {
                        // Another process may have filled them from the replica while they had no marker.
                        keys.forEach(engine.loads::remove);
                        engine.routers.delete(keys, whenTried);
                    } else {
                        whenTried.accept(keys);
                    }
                }));
    }

    /** An empty write replicates after the real one, so its markers last long enough for both. */
    private boolean markAgain(Set<Key> keys) throws SQLException {
        Marking marking = new Marking(engine, System::nanoTime);
        boolean committed = false;
        try {
            if (marking.set(keys)) {
                new Write(master.getConnection()).run(write -> log.append(write, marking));
                committed = true;
            }
        } finally {
            if (!committed) {
                marking.clear();
            }
        }
        return committed && marking.keep();
    }

    private static boolean isZero(@Nullable Reply count) {
        return count != null && count.status() == Status.HIT && Arrays.equals(count.bytes(), NO_MARKERS);
    }
}
