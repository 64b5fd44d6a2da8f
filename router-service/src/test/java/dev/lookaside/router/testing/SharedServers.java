package dev.lookaside.router.testing;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.devkit.Memcached;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Three memcached for a whole test class, emptied before each test. A config knows them as the pools a, b and c. */
public final class SharedServers implements BeforeAllCallback, BeforeEachCallback, AfterAllCallback {
    private final List<Memcached> servers = new ArrayList<>();
    private final List<Wire> wires = new ArrayList<>();

    public List<Memcached> all() {
        return servers;
    }

    /** A client that goes straight to the server of pool a, b or c. */
    public Wire direct(char pool) {
        return wires.get(pool - 'a');
    }

    /** What the three servers hold under the key, with a dash for nothing. */
    public String held(String key) {
        return wires.stream()
                .map(wire -> requireNonNullElse(wire.get(key), "-"))
                .collect(Collectors.joining(" "));
    }

    /** A config with this route. The pool "all" has the three servers, and A, B and C name the routes to one each. */
    public String config(String route) {
        return withPools("'route': " + route);
    }

    public String withPools(String rest) {
        return Configs.json(
                """
                {'pools': {'a': {'servers': ['%s']}, 'b': {'servers': ['%s']}, 'c': {'servers': ['%s']},
                           'all': {'servers': ['%1$s', '%2$s', '%3$s']}},
                 'named_handles': {'A': 'PoolRoute|a', 'B': 'PoolRoute|b', 'C': 'PoolRoute|c'}, %4$s}
                """,
                servers.get(0).address(),
                servers.get(1).address(),
                servers.get(2).address(),
                rest);
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        Stream.generate(Memcached::start).limit(3).forEach(servers::add);
        servers.forEach(server -> wires.add(new Wire(server.port())));
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        wires.forEach(wire -> assertThat(wire.ask("flush_all")).isEqualTo("OK"));
    }

    @Override
    public void afterAll(ExtensionContext context) {
        wires.forEach(Wire::close);
        servers.forEach(Memcached::close);
    }
}
