package dev.lookaside.router.config;

import dev.lookaside.router.route.ErrorRoute;
import dev.lookaside.router.route.Route;

/** Connects a config to the running router. Checking a config uses a wiring that connects nothing. */
public interface Wiring {
    Wiring NONE = (pool, index) -> new ErrorRoute("not connected");

    /** The leaf for one server of a pool. */
    Route server(Pool pool, int index);
}
