package dev.lookaside.router.backend;

import dev.lookaside.protocol.connection.Peer;
import dev.lookaside.protocol.connection.Resolver;
import dev.lookaside.router.config.Pool;
import dev.lookaside.router.loop.Loops;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The servers of the running config. Thread-safe. */
public final class Backends {
    private final Loops loops;
    private final Resolver resolver;
    private final Map<Member, ServerRoute> routes = new LinkedHashMap<>();

    public Backends(Loops loops, Resolver resolver) {
        this.loops = loops;
        this.resolver = resolver;
    }

    public synchronized ServerRoute server(Pool pool, int index) {
        Member member = new Member(pool.name(), index, new Peer(pool.servers().get(index), pool.timeout(), resolver));
        return routes.computeIfAbsent(member, added -> new ServerRoute(member, loops));
    }

    public synchronized List<ServerRoute> all() {
        return List.copyOf(routes.values());
    }
}
