package dev.lookaside.router.config;

import java.util.Map;

/** Builds the routes that join clusters and regions. */
final class ClusterRoutes {
    static final Map<String, RouteTypes.Factory> TYPES = Map.of();

    private ClusterRoutes() {}
}
