package dev.lookaside.router.testing;

import dev.lookaside.devkit.Memcached;
import dev.lookaside.devkit.Relay;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Starts servers, routers and clients for one test, and stops them after it, last first. */
public final class Rig implements AfterEachCallback {
    private final Deque<AutoCloseable> started = new ArrayDeque<>();

    private final Log log = own(new Log());

    /** What the router has logged during this test. */
    public List<String> logged(String part) {
        return log.lines(part);
    }

    public synchronized <T extends AutoCloseable> T own(T resource) {
        started.push(resource);
        return resource;
    }

    public Memcached memcached(String... arguments) {
        return own(Memcached.start(arguments));
    }

    public List<Memcached> memcacheds(int count) {
        return Stream.generate(this::memcached).limit(count).toList();
    }

    public Relay relay(Memcached server) {
        return own(Relay.to(server.port()));
    }

    public TestRouter router(String config) {
        return router(TestRouter.with(config));
    }

    public TestRouter router(TestRouter.Builder builder) {
        return own(builder.start());
    }

    public TestRouter routerOver(List<Memcached> servers) {
        return router(Configs.onePool(servers.stream().map(Memcached::address).toArray(String[]::new)));
    }

    public Wire wire(TestRouter router) {
        return own(new Wire(router.port()));
    }

    public Wire wire(Memcached server) {
        return own(new Wire(server.port()));
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        while (!started.isEmpty()) {
            started.pop().close();
        }
        log.assertNoLeakOrBug();
    }
}
