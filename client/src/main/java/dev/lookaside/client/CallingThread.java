package dev.lookaside.client;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Lends a blocked caller's thread to its own read, so that a loader keeps the caller's thread-locals. Used once. */
final class CallingThread {
    // A read has only a step or two ready at a time.
    private final BlockingQueue<Runnable> steps = new LinkedBlockingQueue<>();
    private final Scheduler scheduler = Schedulers.fromExecutor(steps::add);

    Scheduler scheduler() {
        return scheduler;
    }

    /** Runs the read's steps until it has ended. An interrupt cancels it. */
    <T> T await(Mono<T> read) {
        CompletableFuture<@Nullable T> result = read.toFuture();
        result.whenComplete((value, failure) -> steps.add(() -> {}));
        try {
            while (!result.isDone()) {
                steps.take().run();
            }
            return requireNonNull(result.join());
        } catch (InterruptedException e) {
            result.cancel(false);
            throw unchecked(e);
        } catch (CompletionException e) {
            throw unchecked(requireNonNull(e.getCause()));
        }
    }

    private static RuntimeException unchecked(Throwable failure) {
        if (failure instanceof InterruptedException) {
            Thread.currentThread().interrupt();
        }
        if (failure instanceof LoadException && failure.getCause() instanceof Error error) {
            throw error;
        }
        return failure instanceof RuntimeException unchecked ? unchecked : new LoadException(failure);
    }
}
