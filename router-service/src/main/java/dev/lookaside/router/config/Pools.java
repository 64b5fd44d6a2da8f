package dev.lookaside.router.config;

import static java.util.Objects.requireNonNull;

import dev.lookaside.protocol.connection.Address;
import dev.lookaside.router.config.json.Node;
import dev.lookaside.router.route.Route;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The config's pools. As in mcrouter, a pool is read only when a route uses it. */
final class Pools {
    private static final int MAX_TIMEOUT_MILLIS = 3_600_000;

    private final Map<String, Node> definitions;
    private final Config.Defaults defaults;
    private final Wiring wiring;
    private final Map<String, Pool> used = new LinkedHashMap<>();

    Pools(Optional<Node> json, Config.Defaults defaults, Wiring wiring) {
        this.definitions = new LinkedHashMap<>(json.map(Node::fields).orElse(Map.of()));
        this.defaults = defaults;
        this.wiring = wiring;
    }

    /** The pool that a name refers to, or that an object with a {@code name} defines. */
    Pool get(Node reference) {
        String name = reference.isObject() ? reference.required("name").text() : reference.text();
        if (reference.isObject()) {
            definitions.putIfAbsent(name, reference);
        }
        Node definition = definitions.get(name);
        if (definition == null) {
            throw reference.error("there is no pool \"" + name + "\"; the pools are " + definitions.keySet());
        }
        return used.computeIfAbsent(name, unread -> read(name, definition));
    }

    /** One route for each of the pool's servers. */
    List<Route> servers(Pool pool) {
        return IntStream.range(0, pool.servers().size())
                .mapToObj(index -> wiring.server(pool, index))
                .toList();
    }

    Wiring wiring() {
        return wiring;
    }

    List<Pool> used() {
        return List.copyOf(used.values());
    }

    private Pool read(String name, Node definition) {
        definition.optional("protocol").ifPresent(protocol -> requireAscii(protocol, protocol.text()));
        Node servers = definition.required("servers");
        if (servers.list().isEmpty()) {
            throw servers.error("the pool has no server");
        }
        Duration timeout = definition
                .optional("server_timeout")
                .map(millis -> Duration.ofMillis(millis.integer(1, MAX_TIMEOUT_MILLIS)))
                .orElse(defaults.serverTimeout());
        boolean udp = definition.optional("udp").map(Node::bool).orElse(false);
        return new Pool(name, servers.list().stream().map(Pools::address).toList(), timeout, udp);
    }

    private static Address address(Node server) {
        try {
            return Address.parse(server.text().replaceFirst(":ascii(:plain)?$", ""));
        } catch (IllegalArgumentException e) {
            throw server.error(requireNonNull(e.getMessage()));
        }
    }

    private static void requireAscii(Node place, String protocol) {
        if (!protocol.equalsIgnoreCase("ascii")) {
            throw place.error("the protocol \"" + protocol + "\" is not supported; stock memcached speaks \"ascii\"");
        }
    }
}
