package dev.lookaside.router.admin;

import dev.lookaside.router.core.LiveConfig;
import dev.lookaside.router.core.Proxy;
import dev.lookaside.router.health.Keeper;
import dev.lookaside.router.spool.Backlog;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.springframework.stereotype.Component;

/** Publishes the state of the spool, the config and the sweeps. */
@Component
final class UpkeepMeters implements MeterBinder {
    private final Proxy proxy;

    UpkeepMeters(Proxy proxy) {
        this.proxy = proxy;
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        Keeper keeper = proxy.keeper();
        LiveConfig config = proxy.config();
        gauge(registry, "spool.keys", "Deletes that wait in the spool", () -> sum(keeper, Backlog.State::keys));
        gauge(
                registry,
                "spool.flushes.owed",
                "Lost backlogs whose flush waits",
                () -> sum(keeper, b -> b.flush() ? 1 : 0));
        gauge(registry, "spool.age.seconds", "How long the oldest backlog has existed", () -> ageSeconds(keeper));
        gauge(
                registry,
                "config.rejected",
                "Whether the config file is refused",
                () -> config.rejection().stream().count());
        gauge(registry, "sweeps.running", "Sweeps that have not finished", proxy.sweeper()::running);
        counter(registry, "spool.flushes", "Flushes in place of a lost backlog", keeper::flushes);
        counter(registry, "spool.errors", "Deletes that could not be put on disk", keeper::errors);
        counter(registry, "config.reloads", "Changed configs put in force", config::reloads);
    }

    private static long sum(Keeper keeper, ToLongFunction<Backlog.State> part) {
        return keeper.backlogs().stream().mapToLong(part).sum();
    }

    private static long ageSeconds(Keeper keeper) {
        Instant now = Instant.now();
        return keeper.backlogs().stream()
                .map(backlog -> Objects.requireNonNullElse(backlog.since(), now))
                .mapToLong(since -> Duration.between(since, now).toSeconds())
                .max()
                .orElse(0);
    }

    private static void gauge(MeterRegistry registry, String name, String help, Supplier<Number> value) {
        Gauge.builder("lookaside.router." + name, value).description(help).register(registry);
    }

    /** A meter holds its object weakly, so the object is one that lasts. */
    private void counter(MeterRegistry registry, String name, String help, LongSupplier value) {
        FunctionCounter.builder("lookaside.router." + name, proxy, unused -> value.getAsLong())
                .description(help)
                .register(registry);
    }
}
