package dev.lookaside.invalidator.config;

/** Refuses what an operator gave, in the config file or in a request, with words that the operator gets to see. */
public final class Input {
    private Input() {}

    public static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}
