package dev.lookaside.client;

import static java.util.Objects.requireNonNull;

import dev.lookaside.protocol.Key;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** One typed read: it turns ids into keys and values into entries for the {@link Engine}, and back. */
final class Fetch<I, V> implements Source {
    private static final Logger LOG = LoggerFactory.getLogger(Fetch.class);

    private final Keyspace<I, V> keyspace;
    private final Query<I, V> query;
    private final Query.Context context;
    private final @Nullable Thread thread;
    private final Map<I, Key> keys = new LinkedHashMap<>();

    /** What has been loaded or decoded so far. A loader's own objects are returned as they are. */
    private final Map<Key, V> values = new ConcurrentHashMap<>();

    private Fetch(
            Keyspace<I, V> keyspace,
            Collection<? extends I> ids,
            Query<I, V> query,
            Query.Context context,
            @Nullable Thread thread) {
        this.keyspace = keyspace;
        this.query = query;
        this.context = context;
        this.thread = thread;
        ids.forEach(id -> keys.put(id, keyspace.key(requireNonNull(id, "an id is null"))));
    }

    /** Loads and decodes on the calling thread. */
    static <I, V> Map<I, V> blocking(Keyspace<I, V> keyspace, Collection<? extends I> ids, Query<I, V> query) {
        keyspace.engine.checkMayBlock();
        CallingThread caller = new CallingThread();
        Query.Context here = new Query.Context(caller.scheduler(), keyspace.engine.stats().total);
        return caller.await(new Fetch<>(keyspace, ids, query, here, Thread.currentThread()).run(caller.scheduler()));
    }

    /** Loads where blocking is allowed, and decodes on the event loop, so that dependent reads leave together. */
    static <I, V> Mono<Map<I, V>> reactive(Keyspace<I, V> keyspace, Collection<? extends I> ids, Query<I, V> query) {
        return reactive(keyspace, ids, query, null);
    }

    /** For a query that only waits for what the given thread loads. */
    static <I, V> Mono<Map<I, V>> reactive(
            Keyspace<I, V> keyspace, Collection<? extends I> ids, Query<I, V> query, @Nullable Thread thread) {
        return Mono.deferContextual(context -> {
            Cost cost = context.<Cost>getOrEmpty(keyspace.engine).orElse(keyspace.engine.stats().total);
            Query.Context elsewhere = new Query.Context(Schedulers.boundedElastic(), cost);
            return new Fetch<>(keyspace, ids, query, elsewhere, thread).run(Schedulers.immediate());
        });
    }

    @Override
    public Mono<Map<Key, Entry>> load(Set<Key> missing) {
        return query(missing, context).flatMap(rows -> LoadException.guard(() -> encodeAll(rows)));
    }

    @Override
    public @Nullable Thread thread() {
        return thread;
    }

    @Override
    public boolean wasRemote(Key key) {
        return context.remote().contains(key);
    }

    @Override
    public Mono<Entry> reload(Key key) {
        return query(Set.of(key), new Query.Context(Schedulers.boundedElastic(), keyspace.engine.stats().total))
                .mapNotNull(rows -> rows.get(key))
                .flatMap(value -> LoadException.guard(() -> Entry.of(keyspace.codec.encode(value))))
                .defaultIfEmpty(Entry.ABSENT);
    }

    @Override
    public boolean agree(Entry one, Entry other) {
        V value = decode(one);
        return one.hasBytesOf(other) || (value != null && value.equals(decode(other)));
    }

    /** An undecodable entry is deleted and read again. If it is undecodable again, the cache is left out. */
    private Mono<Map<I, V>> run(Scheduler decoder) {
        return read(new LinkedHashSet<>(keys.values()), decoder)
                .flatMap(undecodable -> Mono.fromFuture(keyspace.engine.invalidate(undecodable), true)
                        .then(read(undecodable, decoder)))
                .flatMap(undecodable -> keyspace.engine.bulkhead().admit(load(undecodable), thread))
                .then(Mono.fromSupplier(this::valuesById));
    }

    /** Gives the keys whose entries could not be decoded, if there are any. */
    private Mono<Set<Key>> read(Set<Key> wanted, Scheduler decoder) {
        return keyspace.engine
                .read(wanted, keyspace.policy, this, context.cost())
                .publishOn(decoder)
                .map(this::decodeAll)
                .filter(undecodable -> !undecodable.isEmpty());
    }

    private Mono<Map<Key, V>> query(Set<Key> missing, Query.Context where) {
        Map<I, Key> wanted = new LinkedHashMap<>(keys);
        wanted.values().retainAll(missing);
        return query.run(Collections.unmodifiableSet(wanted.keySet()), where)
                .defaultIfEmpty(Map.of())
                .map(rows -> {
                    Map<Key, V> byKey = new HashMap<>();
                    wanted.forEach((id, key) -> byKey.computeIfAbsent(key, same -> rows.get(id)));
                    return byKey;
                });
    }

    private Map<Key, Entry> encodeAll(Map<Key, V> rows) throws Exception {
        Map<Key, Entry> entries = new HashMap<>();
        for (Map.Entry<Key, V> row : rows.entrySet()) {
            entries.put(row.getKey(), Entry.of(keyspace.codec.encode(row.getValue())));
        }
        values.putAll(rows);
        return entries;
    }

    private Set<Key> decodeAll(Map<Key, Entry> entries) {
        Set<Key> undecodable = new HashSet<>();
        entries.forEach((key, entry) -> {
            if (!entry.isAbsent() && values.computeIfAbsent(key, same -> decode(entry)) == null) {
                undecodable.add(key);
            }
        });
        context.cost().add(Event.UNDECODABLE, undecodable.size());
        return undecodable;
    }

    private @Nullable V decode(Entry entry) {
        try {
            return entry.isKnownFormat() && !entry.isAbsent() ? keyspace.codec.decode(entry.bytes()) : null;
        } catch (Exception | LinkageError e) {
            LOG.debug("Cannot decode an entry", e);
            return null;
        }
    }

    private Map<I, V> valuesById() {
        Map<I, V> byId = new LinkedHashMap<>();
        keys.forEach((id, key) -> byId.computeIfAbsent(id, same -> values.get(key)));
        return Collections.unmodifiableMap(byId);
    }
}
