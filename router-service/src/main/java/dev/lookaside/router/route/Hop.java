package dev.lookaside.router.route;

import dev.lookaside.protocol.Request;
import java.util.List;

/** A request on its way to a route. */
public record Hop(Route route, Request request) {
    public static List<Hop> toEach(List<? extends Route> routes, Request request) {
        return routes.stream().map(route -> new Hop(route, request)).toList();
    }
}
