package dev.lookaside.devkit.region;

import java.util.List;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes a router's pools and route from its place in the topology. */
final class RouterConfig {
    private RouterConfig() {}

    static String of(Node router, Topology topology) {
        ObjectNode config = JsonMapper.shared().createObjectNode();
        ObjectNode pools = config.putObject("pools");
        addPool(pools, "main", topology.beside(router, Kind.MEMCACHED));
        config.put("route", "PoolRoute|main");
        return config.toPrettyString() + "\n";
    }

    private static void addPool(ObjectNode pools, String name, List<Node> nodes) {
        ArrayNode servers = pools.putObject(name).putArray("servers");
        nodes.forEach(node -> servers.add(node.address()));
    }
}
