package dev.lookaside.client;

import io.github.resilience4j.bulkhead.BulkheadConfig;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Caps the loads that no lease protects the database from. A load that finds it full polls for a place rather than
 * blocking for one, because waiting threads would starve the loads that are to make room. Thread-safe.
 *
 * <p>A thread needs one place, however its reads nest. If each needed its own, the outer reads of a few threads would
 * take all places, and their inner reads would all fail.
 */
final class Bulkhead {
    private static final int LONGEST_PAUSE_MILLIS = 20;

    private final io.github.resilience4j.bulkhead.Bulkhead places;
    private final int loads;
    private final Duration wait;
    private final Stats stats;
    private final Set<Thread> holders = ConcurrentHashMap.newKeySet();

    Bulkhead(int loads, Duration wait, Stats stats) {
        this.places = io.github.resilience4j.bulkhead.Bulkhead.of(
                "lookaside", BulkheadConfig.custom().maxConcurrentCalls(loads).build());
        this.loads = loads;
        this.wait = wait;
        this.stats = stats;
    }

    /** The thread, if there is one, does nothing but this load until it ends. */
    <T> Mono<T> admit(Mono<T> load, @Nullable Thread thread) {
        return Mono.defer(() -> thread != null && holders.contains(thread)
                ? run(load)
                : attempt(load, thread, System.nanoTime() + wait.toNanos()));
    }

    private <T> Mono<T> attempt(Mono<T> load, @Nullable Thread thread, long deadlineNanos) {
        Mono<Optional<T>> ifFree = Mono.using(
                () -> enter(thread),
                admitted -> admitted ? run(load).map(Optional::of) : refuseOrPause(deadlineNanos),
                admitted -> {
                    if (admitted) {
                        leave(thread);
                    }
                });
        return ifFree.repeat().filter(Optional::isPresent).next().map(Optional::orElseThrow);
    }

    private boolean enter(@Nullable Thread thread) {
        boolean admitted = places.tryAcquirePermission();
        if (admitted && thread != null) {
            holders.add(thread);
        }
        return admitted;
    }

    private void leave(@Nullable Thread thread) {
        if (thread != null) {
            holders.remove(thread);
        }
        places.onComplete();
    }

    private <T> Mono<T> run(Mono<T> load) {
        stats.add(Event.LOAD_WITHOUT_LEASE, 1);
        return load.single();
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
