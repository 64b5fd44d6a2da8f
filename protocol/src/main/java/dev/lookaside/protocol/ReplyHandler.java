package dev.lookaside.protocol;

/** Receives the one reply to a request, on the event loop that sent it, possibly before the send returns. */
@FunctionalInterface
public interface ReplyHandler {
    ReplyHandler IGNORE = reply -> {};

    /** The reply's value is valid only during this call. {@link Reply#detach()} keeps it longer. */
    void onReply(Reply reply);
}
