package dev.lookaside.client;

import io.github.resilience4j.bulkhead.BulkheadConfig;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import reactor.core.publisher.Mono;

/**
 * Caps the loads that no lease protects the database from. A load that finds it full polls for a place rather than
 * blocking for one, because waiting threads would starve the loads that are to make room. Thread-safe.
 */
final class Bulkhead {
    private static final int LONGEST_PAUSE_MILLIS = 20;

    private final io.github.resilience4j.bulkhead.Bulkhead places;
    private final int loads;
    private final Duration wait;
    private final Stats stats;

    Bulkhead(int loads, Duration wait, Stats stats) {
        this.places = io.github.resilience4j.bulkhead.Bulkhead.of(
                "lookaside", BulkheadConfig.custom().maxConcurrentCalls(loads).build());
        this.loads = loads;
        this.wait = wait;
        this.stats = stats;
    }

    <T> Mono<T> admit(Mono<T> load) {
        return Mono.defer(() -> attempt(load, System.nanoTime() + wait.toNanos()));
    }

    private <T> Mono<T> attempt(Mono<T> load, long deadlineNanos) {
        Mono<Optional<T>> ifFree = Mono.using(
                places::tryAcquirePermission,
                admitted -> admitted ? run(load) : refuseOrPause(deadlineNanos),
                admitted -> {
                    if (admitted) {
                        places.onComplete();
                    }
                });
        return ifFree.repeat().filter(Optional::isPresent).next().map(Optional::orElseThrow);
    }

    private <T> Mono<Optional<T>> run(Mono<T> load) {
        stats.add(Event.LOAD_WITHOUT_LEASE, 1);
        return load.single().map(Optional::of);
    }

    private <T> Mono<Optional<T>> refuseOrPause(long deadlineNanos) {
        if (System.nanoTime() - deadlineNanos >= 0) {
            stats.add(Event.LOAD_REJECTED, 1);
            return Mono.error(new BulkheadFullException(loads, wait));
        }
        Duration pause = Duration.ofMillis(ThreadLocalRandom.current().nextInt(1, LONGEST_PAUSE_MILLIS));
        return Mono.delay(pause).thenReturn(Optional.empty());
    }
}
