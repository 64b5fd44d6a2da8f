package dev.lookaside.protocol.text;

/** A peer sent bytes that cannot answer the request. Nothing later on that connection can be trusted. */
public final class BadReplyException extends RuntimeException {
    BadReplyException(String message) {
        super(message);
    }
}
