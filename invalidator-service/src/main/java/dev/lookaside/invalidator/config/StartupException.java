package dev.lookaside.invalidator.config;

/** A reason not to start that the operator can fix. The message is all that is printed. */
public final class StartupException extends RuntimeException {
    public StartupException(String message) {
        super(message);
    }
}
