package dev.lookaside.router.config;

import java.util.Map;

/** Builds the routes that answer when a server or a value is gone. */
final class FailoverRoutes {
    static final Map<String, RouteTypes.Factory> TYPES = Map.of();

    private FailoverRoutes() {}
}
