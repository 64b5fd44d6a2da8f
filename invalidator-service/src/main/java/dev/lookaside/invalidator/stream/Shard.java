package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.config.Source;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** One source, as the rest of the daemon sees it. Thread-safe. */
public final class Shard {
    private final Source source;
    private final Services services;
    private final Counter rows;
    private volatile @Nullable Follower follower;

    public Shard(Source source, Services services) {
        this.source = source;
        this.services = services;
        rows = Counter.builder("lookaside.invalidator.rows")
                .description("Changed rows in tables that have a rule")
                .tag("source", source.name())
                .register(services.registry());
        gauge("streaming", Tags.empty(), running -> running.isStreaming() ? 1 : 0);
        gauge("problems", Tags.empty(), running -> running.problems().size());
        gauge(
                "checkpoint.age.seconds",
                Tags.empty(),
                running -> running.checkpointAge().toMillis() / 1e3);
        for (String cluster : services.settings().clusters().keySet()) {
            Tags tags = Tags.of("cluster", cluster);
            gauge(
                    "backlog.keys",
                    tags,
                    running -> running.delivery().lane(cluster).waitingKeys());
        }
    }

    private void gauge(String name, Tags tags, ToDoubleFunction<Follower> value) {
        Gauge.builder(
                        "lookaside.invalidator." + name,
                        () -> running().map(value::applyAsDouble).orElse(0.0))
                .tags(tags.and("source", source.name()))
                .register(services.registry());
    }

    public String name() {
        return source.name();
    }

    public synchronized void start() {
        if (follower == null) {
            follower = new Follower(source, services, rows);
        }
    }

    public synchronized void stop() {
        running().ifPresent(Follower::close);
        follower = null;
    }

    public boolean isStreaming() {
        return running().map(Follower::isStreaming).orElse(false);
    }

    /** Each reason why a key of this source might stay stale. */
    public List<String> problems() {
        return running().map(Follower::problems).orElse(List.of());
    }

    private Optional<Follower> running() {
        return Optional.ofNullable(follower);
    }
}
