package dev.lookaside.router.core;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What routes share across reloads. Thread-safe. */
final class Resources implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Resources.class);

    private final Map<Object, AutoCloseable> open = new HashMap<>();

    synchronized <T extends AutoCloseable> T get(Object key, Class<T> type, Supplier<T> factory) {
        return type.cast(open.computeIfAbsent(key, absent -> factory.get()));
    }

    /** Closes all the others. */
    synchronized void retain(Set<Object> keys) {
        for (Object key : Set.copyOf(open.keySet())) {
            try {
                if (!keys.contains(key)) {
                    requireNonNull(open.remove(key)).close();
                }
            } catch (Exception e) {
                LOG.warn("A resource of an earlier config did not close", e);
            }
        }
    }

    @Override
    public void close() {
        retain(Set.of());
    }
}
