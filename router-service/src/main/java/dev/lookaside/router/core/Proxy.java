package dev.lookaside.router.core;

import dev.lookaside.protocol.connection.Resolver;
import dev.lookaside.router.backend.Backends;
import dev.lookaside.router.config.Config;
import dev.lookaside.router.config.ConfigSource;
import dev.lookaside.router.loop.Loops;
import dev.lookaside.router.metrics.Counts;
import dev.lookaside.router.session.Backing;
import dev.lookaside.router.session.Listener;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running router, less its admin port. */
public final class Proxy implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Proxy.class);
    private static final Duration DRAIN_LIMIT = Duration.ofSeconds(10);

    private final Loops loops;
    private final Counts counts;
    private final Backends backends;
    private final Listener listener;
    private final Resources resources = new Resources();

    /** Reads the config, or throws a {@link ConfigException}. No client is served until {@link #listen}. */
    public Proxy(Settings settings, Resolver resolver) {
        ConfigSource source = settings.source();
        loops = new Loops(settings.threads());
        counts = new Counts(loops);
        backends = new Backends(loops, resolver);
        Config config = Config.parse(
                source.name(), source.read(), settings.defaults(), new LiveWiring(loops, counts, backends, resources));
        config.warnings().forEach(LOG::warn);
        Backing dispatcher =
                new Dispatcher(() -> config, backends, settings, new Statistics(settings, counts, backends));
        listener = new Listener(loops, dispatcher, settings.limits(), counts);
    }

    /** Serves clients at the address, and returns it with the port that it got. */
    public InetSocketAddress listen(InetSocketAddress address) throws IOException {
        return listener.listen(address);
    }

    public Counts counts() {
        return counts;
    }

    public Backends backends() {
        return backends;
    }

    /** Answers the requests that have arrived, and stops. */
    @Override
    public void close() {
        try {
            listener.drain(DRAIN_LIMIT);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        resources.close();
        loops.close();
    }
}
