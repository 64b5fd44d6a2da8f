package dev.lookaside.client;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** An application's loader in the one form that a {@link Fetch} runs. */
interface Query<I, V> {
    /** Ids without a row are left out. The application's code runs on the given scheduler. */
    Mono<Map<I, V>> run(Set<I> ids, Scheduler scheduler, Cost cost);

    static <I, V> Query<I, V> blocking(Loader<Set<I>, Map<I, V>> loader) {
        return (ids, scheduler, cost) -> call(() -> loader.load(ids), cost).subscribeOn(scheduler);
    }

    static <I, V> Query<I, V> ofOne(I id, Loader<I, Optional<V>> loader) {
        return blocking(ids -> loader.load(id).map(value -> Map.of(id, value)).orElse(Map.of()));
    }

    static <I, V> Query<I, V> reactive(Function<Set<I>, Mono<Map<I, V>>> loader) {
        return (ids, scheduler, cost) ->
                call(() -> loader.apply(ids), cost).flatMap(load -> load).subscribeOn(scheduler);
    }

    private static <T> Mono<T> call(Callable<T> loader, Cost cost) {
        return LoadException.guard(loader).doFirst(() -> cost.add(Event.LOAD, 1));
    }
}
