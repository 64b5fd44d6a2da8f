package dev.lookaside.spring;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import reactor.core.scheduler.Schedulers;

/** Waiting for the client's futures. */
final class Futures {
    private Futures() {}

    static CompletableFuture<Void> all(Stream<CompletableFuture<Void>> futures) {
        return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
    }

    /** Keeps the application's code, which may block, off the client's I/O thread. */
    static <T> CompletableFuture<T> offTheLoop(CompletableFuture<T> future) {
        return future.isDone()
                ? future
                : future.whenCompleteAsync((value, failure) -> {}, Schedulers.boundedElastic()::schedule);
    }

    /** Throws the failure itself, such as a full bulkhead's, where it is unchecked. */
    static <T> T await(CompletableFuture<T> future) {
        try {
            return future.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException unchecked ? unchecked : e;
        }
    }
}
