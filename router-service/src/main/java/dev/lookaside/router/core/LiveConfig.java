package dev.lookaside.router.core;

import dev.lookaside.router.backend.Backends;
import dev.lookaside.router.config.Config;
import dev.lookaside.router.config.json.ConfigException;
import dev.lookaside.router.sweep.Scope;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The config in force. A reload swaps the whole tree at once, and requests that are under way finish in the old one.
 * Health and backlogs belong to addresses, not to a config, so a reload loses none. Thread-safe.
 */
public final class LiveConfig implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LiveConfig.class);
    private static final long POLL_MILLIS = 1000;

    /** How long a replaced config keeps its connections and resources. */
    private static final long LINGER_SECONDS = 10;

    private record Loaded(Config config, LiveWiring wiring) {}

    private final Settings settings;
    private final Backends backends;
    private final Resources resources;
    private final Supplier<LiveWiring> wirings;
    private final Deque<LiveWiring> inUse = new ArrayDeque<>();
    private final AtomicLong reloads = new AtomicLong();
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("config", true));

    private volatile Loaded loaded;
    private volatile @Nullable String rejection;

    LiveConfig(Settings settings, String text, Backends backends, Resources resources, Supplier<LiveWiring> wirings) {
        this.settings = settings;
        this.backends = backends;
        this.resources = resources;
        this.wirings = wirings;
        this.loaded = load(text);
    }

    public Config get() {
        return loaded.config;
    }

    /** Why the config's source is not what runs, if so. */
    public Optional<String> rejection() {
        return Optional.ofNullable(rejection);
    }

    public long reloads() {
        return reloads.get();
    }

    /** Reloads whenever the file changes. It is read by name each time, which also follows a swapped symlink. */
    public void watch() {
        if (settings.source().isFile()) {
            thread.scheduleWithFixedDelay(this::reload, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    /** Puts the source's config in force if it has changed, or else notes its {@link #rejection}. */
    public synchronized void reload() {
        try {
            String text = settings.source().read();
            if (!text.equals(get().text()) || get().files().haveChanged()) {
                settings.check(text);
                loaded = load(text);
                reloads.incrementAndGet();
                thread.schedule(this::forgetOldest, LINGER_SECONDS, TimeUnit.SECONDS);
                LOG.info("Config {} is in force", get().hash());
            }
            rejection = null;
        } catch (RuntimeException e) {
            String problem = e instanceof ConfigException ? e.getMessage() : e.toString();
            if (!Objects.equals(problem, rejection)) {
                LOG.error("Config {} stays in force, since the new one is rejected: {}", get().hash(), problem);
            }
            rejection = problem;
        }
    }

    Scope scope() {
        Loaded now = loaded;
        return new Scope(now.config.root(), now.wiring.servers(), now.wiring.hasCopyingRoute());
    }

    @Override
    public void close() {
        thread.shutdownNow();
        resources.close();
    }

    private Loaded load(String text) {
        LiveWiring wiring = wirings.get();
        Config config = settings.parse(text, wiring);
        config.warnings().forEach(LOG::warn);
        inUse.add(wiring);
        retain();
        return new Loaded(config, wiring);
    }

    private synchronized void forgetOldest() {
        inUse.remove();
        retain();
    }

    private void retain() {
        backends.retain(
                inUse.getLast().servers(),
                inUse.stream().flatMap(wiring -> wiring.servers().stream()).collect(Collectors.toSet()));
        resources.retain(
                inUse.stream().flatMap(wiring -> wiring.resourceKeys().stream()).collect(Collectors.toSet()));
    }
}
