package dev.lookaside.devkit.region;

import static java.util.stream.Collectors.joining;

/** Writes a router's pools and route from its place in the topology. */
final class RouterConfig {
    private static final String TEMPLATE = """
            {
              "pools": {
                "main": {"servers": %s},
                "replicated": {"servers": %s},
                "regional": {"servers": %s},
                "gutter": {"servers": %s}
              },
              "route": {
                "type": "PrefixSelectorRoute",
                "policies": {
                  "user:": {"type": "ReplicatedRoute", "children": "Pool|replicated"},
                  "post:": %s,
                  "__marker__:": {"type": "MarkerRoute", "redis": "%s"}
                },
                "wildcard": %s
              }
            }
            """;
    private static final String WITH_GUTTER = "{\"type\": \"FailoverWithExptimeRoute\", \"normal\": \"PoolRoute|%s\","
            + " \"failover\": \"PoolRoute|gutter\", \"failover_exptime\": 10}";

    private RouterConfig() {}

    static String of(Node router, Topology topology) {
        return TEMPLATE.formatted(
                servers(router, topology, Pool.MAIN),
                servers(router, topology, Pool.REPLICATED),
                servers(router, topology, Pool.REGIONAL),
                servers(router, topology, Pool.GUTTER),
                withGutter(Pool.REGIONAL),
                topology.inRegion(router.region(), Kind.REDIS).get(0).address(),
                withGutter(Pool.MAIN));
    }

    private static String withGutter(Pool pool) {
        return WITH_GUTTER.formatted(pool);
    }

    private static String servers(Node router, Topology topology, Pool pool) {
        return topology.inPool(router.region(), router.cluster(), pool).stream()
                .map(Node::address)
                .collect(joining("\", \"", "[\"", "\"]"));
    }
}
