package dev.lookaside.demo.store;

import org.jspecify.annotations.Nullable;

/** A reason not to start, in words for the person who gave the command. */
public final class StartException extends RuntimeException {
    StartException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
