package dev.lookaside.protocol.binary;

/** The status of a binary response, with the text that memcached sends for it. */
public enum Outcome {
    SUCCESS(0x00, ""),
    NOT_FOUND(0x01, "Not found"),
    EXISTS(0x02, "Data exists for key."),
    TOO_LARGE(0x03, "Too large."),
    INVALID(0x04, "Invalid arguments"),
    NOT_STORED(0x05, "Not stored."),
    NOT_A_NUMBER(0x06, "Non-numeric server-side value for incr or decr"),
    UNAUTHENTICATED(0x20, "Auth failure."),
    UNKNOWN_COMMAND(0x81, "Unknown command"),
    OUT_OF_MEMORY(0x82, "Out of memory"),
    TEMPORARY_FAILURE(0x86, "Temporary failure");

    final int code;
    final String text;

    Outcome(int code, String text) {
        this.code = code;
        this.text = text;
    }

    /** The outcome that stands for a text protocol's error line. */
    public static Outcome ofError(String line) {
        if (line.contains("too large")) {
            return TOO_LARGE;
        }
        if (line.contains("out of memory")) {
            return OUT_OF_MEMORY;
        }
        if (line.contains("non-numeric")) {
            return NOT_A_NUMBER;
        }
        return line.startsWith("CLIENT_ERROR") ? INVALID : TEMPORARY_FAILURE;
    }
}
