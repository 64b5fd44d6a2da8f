package dev.lookaside.client;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.Callable;
import reactor.core.publisher.Mono;

/** A load that threw a checked exception, which is the cause. Unchecked ones reach the caller as they are. */
public final class LoadException extends RuntimeException {
    LoadException(Throwable cause) {
        super(cause);
    }

    /** Calls an application's code. Reactor would throw some errors past the subscriber, who would wait for ever. */
    static <T> Mono<T> guard(Callable<T> code) {
        return Mono.fromCallable(() -> {
            try {
                return requireNonNull(code.call(), "a loader returned null");
            } catch (Error e) {
                throw new LoadException(e);
            }
        });
    }
}
