package dev.lookaside.router.backend;

import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.router.loop.Loops;
import dev.lookaside.router.loop.PerLoop;
import dev.lookaside.router.metrics.Histogram;
import dev.lookaside.router.route.Hop;
import dev.lookaside.router.route.Route;
import java.util.List;

/** The leaf of the routing tree: one server in one pool. Each event loop has a connection of its own to it. */
public final class ServerRoute implements Route {
    private final Member member;
    private final PerLoop<Link> links;

    ServerRoute(Member member, Loops loops) {
        this.member = member;
        this.links = loops.perLoop(loop -> new Link(loop, member));
    }

    @Override
    public void send(Request request, ReplyHandler handler) {
        links.get().send(request, handler);
    }

    @Override
    public List<Hop> hops(Request request) {
        return List.of();
    }

    @Override
    public String name() {
        return member.peer().address().toString();
    }

    public String pool() {
        return member.pool();
    }

    /** How long requests took, in nanoseconds, from each event loop. */
    public List<Histogram> latencies() {
        return links.all().stream().map(Link::latency).toList();
    }

    /** How many requests each write carried, from each event loop. */
    public List<Histogram> batchSizes() {
        return links.all().stream().map(Link::batchSize).toList();
    }
}
