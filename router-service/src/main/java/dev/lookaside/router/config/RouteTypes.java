package dev.lookaside.router.config;

import dev.lookaside.router.config.json.Node;
import dev.lookaside.router.route.Route;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The route types that a config can name. A new policy is one class in the route package and one line here. */
final class RouteTypes {
    /** Builds a route from its object, or from the text after the first bar of its shorthand. */
    @FunctionalInterface
    interface Factory {
        Route build(Node json, RouteBuilder routes);
    }

    private static final Map<String, Factory> FACTORIES = new TreeMap<>(Map.ofEntries(
            Map.entry("PoolRoute", HashRoutes::pool),
            Map.entry("PrefixSelectorRoute", SelectorRoutes::byPrefix),
            Map.entry("OperationSelectorRoute", SelectorRoutes::byOperation),
            Map.entry("PrefixPolicyRoute", SelectorRoutes::byOperation)));

    static {
        FACTORIES.putAll(FailoverRoutes.TYPES);
        FACTORIES.putAll(ClusterRoutes.TYPES);
    }

    private RouteTypes() {}

    static List<Route> build(Node type, Node json, RouteBuilder routes) {
        if (type.text().equals("Pool")) {
            return routes.pools().servers(routes.pools().get(json));
        }
        Factory factory = FACTORIES.get(type.text());
        if (factory == null) {
            throw type.error(
                    "the route type \"" + type.text() + "\" is not supported; use one of " + FACTORIES.keySet());
        }
        return List.of(factory.build(json, routes));
    }
}
