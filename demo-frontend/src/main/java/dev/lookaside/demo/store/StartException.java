package dev.lookaside.demo.store;

/** A reason not to start, in words for the person who gave the command. */
public final class StartException extends RuntimeException {
    StartException(String message, Throwable cause) {
        super(message, cause);
    }
}
