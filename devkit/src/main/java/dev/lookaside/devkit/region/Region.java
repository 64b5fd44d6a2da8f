package dev.lookaside.devkit.region;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.lookaside.devkit.Database;
import dev.lookaside.devkit.Flavor;
import dev.lookaside.devkit.Frontend;
import dev.lookaside.devkit.Invalidator;
import dev.lookaside.devkit.Memcached;
import dev.lookaside.devkit.Ports;
import dev.lookaside.devkit.Redis;
import dev.lookaside.devkit.Router;
import dev.lookaside.devkit.Secrets;
import dev.lookaside.devkit.Server;
import dev.lookaside.devkit.Service;
import dev.lookaside.devkit.Site;
import dev.lookaside.devkit.process.Reaper;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** A running topology: one real process for each node, with its files in a folder of the node's name. */
public final class Region implements AutoCloseable {
    private final Topology topology;
    private final Path folder;
    private final Flavor flavor;
    private final String databasePassword;
    private final Map<Node, Server> servers = new LinkedHashMap<>();

    private Region(Topology topology, Path folder, Flavor flavor) {
        this.topology = topology;
        this.folder = folder;
        this.flavor = flavor;
        databasePassword = Secrets.keptIn(folder.resolve("database-password"));
    }

    /** Starts one region on free ports, in a folder that is removed when this JVM ends. */
    public static Region start(Flavor flavor) {
        return start(Topology.oneRegion(Ports::free), Reaper.scratchFolder("region"), flavor, stage -> {});
    }

    /** Starts every node and waits until all are ready. A failed start leaves nothing running. */
    public static Region start(Topology topology, Path folder, Flavor flavor, Consumer<List<Node>> onStage) {
        Region region = new Region(topology, folder, flavor);
        Map<Integer, List<Node>> stages =
                topology.nodes().stream().collect(groupingBy(node -> node.kind().stage(), TreeMap::new, toList()));
        try {
            for (List<Node> stage : stages.values()) {
                onStage.accept(stage);
                region.startTogether(stage);
            }
        } catch (RuntimeException e) {
            region.close();
            throw e;
        }
        return region;
    }

    public Topology topology() {
        return topology;
    }

    public Server server(Node node) {
        return requireNonNull(servers.get(node), node::name);
    }

    /** The master region's first shard. The accessors below are the master region's too. */
    public Database database() {
        return databases(Topology.MASTER_REGION).get(0);
    }

    public Redis redis() {
        return (Redis)
                server(topology.inRegion(Topology.MASTER_REGION, Kind.REDIS).get(0));
    }

    public Invalidator invalidator() {
        return (Invalidator) server(
                topology.inRegion(Topology.MASTER_REGION, Kind.INVALIDATOR).get(0));
    }

    public Frontend frontend(String cluster) {
        return inCluster(cluster, Kind.FRONTEND, Frontend.class).get(0);
    }

    public Router router(String cluster) {
        return inCluster(cluster, Kind.ROUTER, Router.class).get(0);
    }

    public List<Memcached> memcached(String cluster) {
        return inCluster(cluster, Kind.MEMCACHED, Memcached.class);
    }

    public Memcached gutter(String cluster) {
        return inCluster(cluster, Kind.GUTTER, Memcached.class).get(0);
    }

    @Override
    public void close() {
        servers.values().forEach(Server::close);
    }

    private void startTogether(List<Node> stage) {
        for (Node node : stage) {
            Server server = create(node);
            if (server instanceof Service service) {
                service.favourQuickStart();
            }
            servers.put(node, server);
            server.launch();
        }
        for (Node node : stage) {
            server(node).awaitReady();
            if (server(node) instanceof Database database) {
                database.createSchema(Frontend.SCHEMA);
            }
        }
    }

    private Server create(Node node) {
        Site site = new Site(node.name(), folder.resolve(node.name()), node.port());
        return switch (node.kind()) {
            case MEMCACHED, GUTTER -> new Memcached(site);
            case DATABASE -> new Database(site, flavor, databasePassword, List.of());
            case REDIS -> new Redis(site);
            case ROUTER ->
                new Router(
                        site,
                        requireNonNull(node.adminPort()),
                        RouterConfig.of(node, topology),
                        "--route-prefix",
                        "/" + node.region() + "/" + node.cluster() + "/");
            case FRONTEND ->
                new Frontend(
                        site,
                        requireNonNull(node.adminPort()),
                        requireNonNull(node.cluster()),
                        topology.beside(node, Kind.ROUTER).get(0).address(),
                        databases(node.region()).get(0));
            case INVALIDATOR ->
                new Invalidator(site, InvalidatorConfig.of(node, topology, databases(node.region())), databasePassword);
        };
    }

    private List<Database> databases(String region) {
        return serversOf(topology.inRegion(region, Kind.DATABASE), Database.class);
    }

    private <S> List<S> inCluster(String cluster, Kind kind, Class<S> type) {
        return serversOf(topology.inCluster(Topology.MASTER_REGION, cluster, kind), type);
    }

    private <S> List<S> serversOf(List<Node> nodes, Class<S> type) {
        return nodes.stream().map(this::server).map(type::cast).toList();
    }
}
