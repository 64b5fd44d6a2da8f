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
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** One typed read: it turns ids into keys and values into entries for the {@link Engine}, and back. */
final class Fetch<I, V> {
    private static final Logger LOG = LoggerFactory.getLogger(Fetch.class);

    private final Keyspace<I, V> keyspace;
    private final Function<Set<I>, Mono<Map<I, V>>> loader;
    private final Map<I, Key> keys = new LinkedHashMap<>();

    /** What has been loaded or decoded so far. A loader's own objects are returned as they are. */
    private final Map<Key, V> values = new ConcurrentHashMap<>();

    Fetch(Keyspace<I, V> keyspace, Collection<? extends I> ids, Function<Set<I>, Mono<Map<I, V>>> loader) {
        this.keyspace = keyspace;
        this.loader = loader;
        ids.forEach(id -> keys.put(id, keyspace.key(requireNonNull(id, "an id is null"))));
    }

    /** An undecodable entry is deleted and read again. If it is undecodable again, the cache is left out. */
    Mono<Map<I, V>> run(Scheduler decoder) {
        return read(new LinkedHashSet<>(keys.values()), decoder)
                .flatMap(undecodable -> Mono.fromFuture(keyspace.engine.invalidate(undecodable), true)
                        .then(read(undecodable, decoder)))
                .flatMap(undecodable -> keyspace.engine.bulkhead().admit(load(undecodable)))
                .then(Mono.fromSupplier(this::valuesById));
    }

    /** Gives the keys whose entries could not be decoded, if there are any. */
    private Mono<Set<Key>> read(Set<Key> wanted, Scheduler decoder) {
        return keyspace.engine
                .read(wanted, keyspace.policy, this::load)
                .publishOn(decoder)
                .map(this::decodeAll)
                .filter(undecodable -> !undecodable.isEmpty());
    }

    private Mono<Map<Key, Entry>> load(Set<Key> missing) {
        Set<I> ids = new LinkedHashSet<>(keys.keySet());
        ids.removeIf(id -> !missing.contains(keys.get(id)));
        return loader.apply(Collections.unmodifiableSet(ids))
                .defaultIfEmpty(Map.of())
                .flatMap(rows -> LoadException.guard(() -> encodeAll(ids, rows)));
    }

    private Map<Key, Entry> encodeAll(Set<I> ids, Map<I, V> rows) throws Exception {
        Map<Key, Entry> entries = new HashMap<>();
        for (I id : ids) {
            V value = rows.get(id);
            if (value != null) {
                Key key = requireNonNull(keys.get(id));
                entries.put(key, Entry.of(keyspace.codec.encode(value)));
                values.put(key, value);
            }
        }
        return entries;
    }

    private Set<Key> decodeAll(Map<Key, Entry> entries) {
        Set<Key> undecodable = new HashSet<>();
        entries.forEach((key, entry) -> {
            if (!entry.isAbsent() && !values.containsKey(key) && !decode(key, entry)) {
                undecodable.add(key);
            }
        });
        keyspace.engine.stats().add(Event.UNDECODABLE, undecodable.size());
        return undecodable;
    }

    private boolean decode(Key key, Entry entry) {
        try {
            if (entry.isKnownFormat()) {
                values.put(key, keyspace.codec.decode(entry.bytes()));
                return true;
            }
        } catch (Exception | LinkageError e) {
            LOG.debug("Cannot decode {}", key, e);
        }
        return false;
    }

    private Map<I, V> valuesById() {
        Map<I, V> byId = new LinkedHashMap<>();
        keys.forEach((id, key) -> byId.computeIfAbsent(id, same -> values.get(key)));
        return Collections.unmodifiableMap(byId);
    }
}
