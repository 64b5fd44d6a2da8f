package dev.lookaside.router.config;

import dev.lookaside.router.config.json.Node;
import dev.lookaside.router.route.Route;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Evaluates route expressions. As in mcrouter, each gives a list of routes: {@code Pool|A} is all servers of A. */
final class RouteBuilder {
    private final Pools pools;
    private final Map<String, List<Route>> named = new HashMap<>();
    private final List<String> warnings = new ArrayList<>();

    RouteBuilder(Pools pools) {
        this.pools = pools;
    }

    Pools pools() {
        return pools;
    }

    Wiring wiring() {
        return pools.wiring();
    }

    Route one(Node expression) {
        List<Route> routes = list(expression);
        if (routes.size() != 1) {
            throw expression.error("expected one route, but this gives " + routes.size());
        }
        return routes.get(0);
    }

    List<Route> list(Node expression) {
        if (expression.isList()) {
            return expression.list().stream()
                    .flatMap(element -> list(element).stream())
                    .toList();
        }
        if (expression.isText()) {
            return expression.text().isEmpty() ? List.of() : once(expression.text(), () -> shorthand(expression));
        }
        Node type = expression.required("type");
        Supplier<List<Route>> build = () -> RouteTypes.build(type, expression, this);
        return expression.optional("name").map(name -> once(name.text(), build)).orElseGet(build);
    }

    /** The {@code children} of a route, which in shorthand are all that follows the first bar. */
    List<Route> children(Node route) {
        return route.isObject() ? route.optional("children").map(this::list).orElse(List.of()) : list(route);
    }

    void warn(Node where, String problem) {
        warnings.add(where.place().describe(problem));
    }

    /** Accepts fields that mean something to mcrouter and nothing here, with a warning for each that is given. */
    void ignore(Node json, String... fields) {
        for (String field : fields) {
            json.optional(field).ifPresent(given -> warn(given, '"' + field + "\" has no effect in this router"));
        }
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    private List<Route> shorthand(Node expression) {
        String[] parts = expression.text().split("\\|", 2);
        Node argument = expression.with(parts.length == 2 ? parts[1] : Map.of());
        return RouteTypes.build(expression.with(parts[0]), argument, this);
    }

    private List<Route> once(String name, Supplier<List<Route>> build) {
        List<Route> routes = named.get(name);
        if (routes == null) {
            routes = build.get();
            named.put(name, routes);
        }
        return routes;
    }
}
