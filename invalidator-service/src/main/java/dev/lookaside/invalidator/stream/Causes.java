package dev.lookaside.invalidator.stream;

import java.util.Objects;

/** Puts a failure in words for an operator. */
public final class Causes {
    private Causes() {}

    /** The innermost message, on one line. */
    public static String of(Throwable failure) {
        String message = failure.toString();
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            message = Objects.requireNonNullElse(cause.getMessage(), message);
        }
        return message.replaceAll("[\\s\\p{Cntrl}]+", " ").strip();
    }
}
