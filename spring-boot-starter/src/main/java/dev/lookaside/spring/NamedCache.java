package dev.lookaside.spring;

import dev.lookaside.client.Codec;
import dev.lookaside.client.Keyspace;
import dev.lookaside.client.Lookaside;
import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.naming.KeyTemplate;
import dev.lookaside.spring.LookasideProperties.CacheSettings;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/** One cache's keys and codecs. Thread-safe. */
final class NamedCache {
    private static final Logger LOG = LoggerFactory.getLogger(NamedCache.class);

    final String name;
    final Lookaside lookaside;

    private final CacheSettings settings;
    private final JsonMapper mapper;
    private final @Nullable KeyTemplate template;
    private final Map<Integer, KeyTemplate> defaultTemplates = new ConcurrentHashMap<>();
    private final Map<Type, Keyspace<Key, Object>> keyspaces = new ConcurrentHashMap<>();
    private final AtomicBoolean warned = new AtomicBoolean();

    NamedCache(String name, CacheSettings settings, Lookaside lookaside, JsonMapper mapper) {
        this.name = name;
        this.settings = settings;
        this.lookaside = lookaside;
        this.mapper = mapper;
        try {
            template = settings.key() == null ? null : KeyTemplate.parse(settings.key());
            // Refuses bad lifetimes now, and not at the first call.
            newKeyspace(String.class);
        } catch (IllegalArgumentException e) {
            throw invalid(e);
        }
    }

    /** The elements of a list fill the template's placeholders in turn. */
    Key key(Object springKey) {
        Object[] parts = springKey instanceof List<?> list ? list.toArray() : new Object[] {springKey};
        try {
            return (template == null ? defaultTemplate(parts.length) : template).key(parts);
        } catch (IllegalArgumentException e) {
            throw invalid(e);
        }
    }

    /** The type of the values is the configured one, or else the expected one. It never comes from the cached bytes. */
    Keyspace<Key, Object> keyspace(Type expected) {
        Type type = settings.type() == null ? expected : settings.type();
        if (type.equals(Object.class) || type instanceof TypeVariable) {
            throw new IllegalStateException(
                    "cache \"%s\" cannot tell the type of its values; set lookaside.caches.%s.type"
                            .formatted(name, name));
        }
        return keyspaces.computeIfAbsent(type, this::newKeyspace);
    }

    CompletableFuture<Void> evict(Key key) {
        return lookaside.invalidate(List.of(key));
    }

    /** Does not fail, since the write before it has happened. */
    CompletableFuture<Void> clear() {
        return lookaside
                .sweep((template == null ? defaultTemplate(0) : template).prefix())
                .exceptionally(failure -> {
                    LOG.error("Cache {} was not cleared: {}", name, failure.getMessage());
                    return null;
                });
    }

    void noteMissInTransaction() {
        if (!warned.getAndSet(true)) {
            LOG.warn("Cache {} is not filled from inside an open transaction, whose snapshot may be old", name);
        }
    }

    private KeyTemplate defaultTemplate(int parts) {
        return defaultTemplates.computeIfAbsent(
                parts, same -> KeyTemplate.parse(name + ":" + String.join(":", Collections.nCopies(parts, "{key}"))));
    }

    @SuppressWarnings("unchecked") // Each codec gets only values of the type that chose it.
    private Keyspace<Key, Object> newKeyspace(Type type) {
        Codec<?> codec = type.equals(byte[].class)
                ? Codec.bytes()
                : type.equals(String.class) ? Codec.string() : Codec.json(mapper, type);
        Keyspace<Key, Object> keyspace = lookaside.keyspace(Function.<Key>identity(), (Codec<Object>) codec);
        if (settings.timeToLive() != null) {
            keyspace = keyspace.expiringAfter(settings.timeToLive());
        }
        if (settings.absenceTimeToLive() != null) {
            keyspace = keyspace.cachingAbsenceFor(settings.absenceTimeToLive());
        }
        return settings.acceptStale() ? keyspace.acceptingStale() : keyspace;
    }

    private IllegalArgumentException invalid(IllegalArgumentException cause) {
        return new IllegalArgumentException("cache \"" + name + "\": " + cause.getMessage(), cause);
    }
}
