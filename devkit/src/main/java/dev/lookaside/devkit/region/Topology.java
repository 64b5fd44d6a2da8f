package dev.lookaside.devkit.region;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Which servers there are and where they listen. It is plain data: making one starts nothing and writes nothing. */
public record Topology(List<Node> nodes) {
    public static final String MASTER_REGION = "east";
    public static final List<String> CLUSTERS = List.of("a", "b");

    public Topology {
        nodes = List.copyOf(nodes);
    }

    /** One region. The first ports go to the frontends. */
    public static Topology oneRegion(IntSupplier ports) {
        return new Topology(new RegionLayout(MASTER_REGION, ports).nodes());
    }

    public List<Node> inRegion(String region, Kind kind) {
        return nodes.stream()
                .filter(node -> node.kind() == kind && node.region().equals(region))
                .toList();
    }

    /** Returns the nodes of a kind that are in the same region and cluster as the given node. */
    public List<Node> beside(Node neighbour, Kind kind) {
        return inCluster(neighbour.region(), neighbour.cluster(), kind);
    }

    public List<Node> inCluster(String region, @Nullable String cluster, Kind kind) {
        return inRegion(region, kind).stream()
                .filter(node -> Objects.equals(node.cluster(), cluster))
                .toList();
    }

    private static final class RegionLayout {
        private final String region;
        private final IntSupplier ports;
        private final List<Node> nodes = new ArrayList<>();

        RegionLayout(String region, IntSupplier ports) {
            this.region = region;
            this.ports = ports;
        }

        List<Node> nodes() {
            CLUSTERS.forEach(cluster -> add(Kind.FRONTEND, cluster, ""));
            CLUSTERS.forEach(cluster -> add(Kind.ROUTER, cluster, ""));
            for (String cluster : CLUSTERS) {
                add(Kind.MEMCACHED, cluster, "-1");
                add(Kind.MEMCACHED, cluster, "-2");
                add(Kind.GUTTER, cluster, "");
            }
            add(Kind.DATABASE, null, "");
            add(Kind.REDIS, null, "");
            add(Kind.INVALIDATOR, null, "");
            return nodes;
        }

        private void add(Kind kind, @Nullable String cluster, String suffix) {
            String name = region + "-" + (cluster == null ? "" : cluster + "-") + kind + suffix;
            int port = ports.getAsInt();
            Integer adminPort = switch (kind) {
                case FRONTEND, ROUTER -> ports.getAsInt();
                case INVALIDATOR -> port;
                default -> null;
            };
            nodes.add(new Node(name, kind, region, cluster, port, adminPort));
        }
    }
}
