package dev.lookaside.router.config;

import dev.lookaside.router.config.json.Node;
import dev.lookaside.router.hash.Ch3;
import dev.lookaside.router.hash.HashFunction;
import dev.lookaside.router.route.HashRoute;
import dev.lookaside.router.route.Route;
import java.util.List;
import java.util.Optional;

/** Builds the routes that spread keys over a list. */
final class HashRoutes {
    private HashRoutes() {}

    static Route pool(Node json, RouteBuilder routes) {
        Pool pool = routes.pools().get(json.isObject() ? json.required("pool") : json);
        List<Route> servers = routes.pools().servers(pool);
        Optional<Node> hash = json.isObject() ? json.optional("hash") : Optional.empty();
        return new HashRoute(
                servers, hash.map(named -> function(named, servers.size())).orElse(new Ch3(servers.size())));
    }

    private static HashFunction function(Node hash, int size) {
        Optional<Node> name = hash.isText() ? Optional.of(hash) : hash.optional("hash_func");
        if (name.isPresent() && !name.get().text().equals("Ch3")) {
            throw name.get().error("the hash function \"" + name.get().text() + "\" is not supported; use Ch3");
        }
        return new Ch3(size)
                .salted(
                        hash.isText()
                                ? ""
                                : hash.optional("salt").map(Node::text).orElse(""));
    }
}
