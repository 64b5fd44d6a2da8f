package dev.lookaside.router.config;

import dev.lookaside.router.metrics.Event;
import dev.lookaside.router.route.ErrorRoute;
import dev.lookaside.router.route.Route;
import java.util.function.Supplier;

/** Connects a config to the running router. The defaults connect nothing, which serves to check a config. */
public interface Wiring {
    /** Its leaves differ as servers do, because some warnings and errors compare where requests go. */
    Wiring NONE = (pool, index) -> new ErrorRoute(pool.name() + '#' + index);

    /** The leaf for one server of a pool. */
    Route server(Pool pool, int index);

    /** Counts an event. Call it on an event loop. */
    default void count(Event event) {}

    /** Notes that a route copies values from one server to another, which a sweep must allow for. */
    default void copiesValues() {}

    /** State of which each event loop has its own. The result gives the calling loop's. */
    default <T> Supplier<T> perLoop(Supplier<T> factory) {
        T only = factory.get();
        return () -> only;
    }

    /**
     * A resource, such as a connection, that is made once for its key and lasts through reloads. It is closed some time
     * after the last config that asks for it has gone. It is never made for a config that is only checked.
     */
    default <T extends AutoCloseable> Supplier<T> shared(Object key, Class<T> type, Supplier<T> factory) {
        return () -> {
            throw new IllegalStateException("the config is only being checked");
        };
    }
}
