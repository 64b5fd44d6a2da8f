package dev.lookaside.invalidator.delivery;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The meters of one source's deletes in one cluster. */
final class LaneMeters {
    private static final Duration[] LAG_BUCKETS = IntStream.of(
                    1, 2, 5, 10, 20, 50, 100, 250, 500, 1_000, 2_500, 10_000, 60_000, 600_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    final Counter hits;
    final Counter misses;
    final Counter failed;
    final DistributionSummary batchSize;
    private final Timer lag;

    LaneMeters(MeterRegistry registry, String source, String cluster) {
        Tags tags = Tags.of("source", source, "cluster", cluster);
        hits = deletes(registry, tags, "hit");
        misses = deletes(registry, tags, "miss");
        failed = deletes(registry, tags, "failed");
        batchSize = DistributionSummary.builder("lookaside.invalidator.batch.keys")
                .description("Deletes sent to a router together")
                .serviceLevelObjectives(1, 10, 100, 1_000)
                .tags(tags)
                .register(registry);
        lag = Timer.builder("lookaside.invalidator.lag")
                .description("From the oldest commit of a batch to the cluster's acknowledgement")
                .serviceLevelObjectives(LAG_BUCKETS)
                .tags(tags)
                .register(registry);
    }

    private static Counter deletes(MeterRegistry registry, Tags tags, String result) {
        return Counter.builder("lookaside.invalidator.deletes")
                .description("Deletes by outcome; a failed one is tried again")
                .tags(tags.and("result", result))
                .register(registry);
    }

    void acknowledged(Instant committedAt) {
        // The database's clock may be ahead of ours.
        lag.record(Math.max(0, ChronoUnit.MICROS.between(committedAt, Instant.now())), TimeUnit.MICROSECONDS);
    }
}
