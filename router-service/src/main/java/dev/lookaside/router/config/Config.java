package dev.lookaside.router.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookaside.router.config.json.ConfigException;
import dev.lookaside.router.config.json.ConfigFiles;
import dev.lookaside.router.config.json.JsonReader;
import dev.lookaside.router.config.json.Node;
import dev.lookaside.router.hash.Murmur64;
import dev.lookaside.router.route.Route;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;

/**
 * A config, ready to serve.
 *
 * @param pools those that the routes use
 * @param files the other files that it was read from
 * @param warnings what looks wrong but does not prevent its use
 */
public record Config(String text, Route root, List<Pool> pools, ConfigFiles files, List<String> warnings) {
    /**
     * What a config takes from the command line.
     *
     * @param routePrefix this router's own {@code /region/cluster/}
     */
    public record Defaults(Duration serverTimeout, String routePrefix) {}

    /** Reads a config, or throws a {@link ConfigException}. */
    public static Config parse(String name, String text, Defaults defaults, Wiring wiring) {
        Node json = JsonReader.read(name, text);
        Pools pools = new Pools(json.optional("pools"), defaults, wiring);
        RouteBuilder routes = new RouteBuilder(pools);
        Route root = routes.one(json.required("route"));
        return new Config(text, root, pools.used(), new ConfigFiles(), routes.warnings());
    }

    /** A short fingerprint of the text, by which an operator can tell that routers agree. */
    public String hash() {
        byte[] bytes = text.getBytes(UTF_8);
        return HexFormat.of().toHexDigits(Murmur64.hash(bytes, bytes.length, 0));
    }
}
