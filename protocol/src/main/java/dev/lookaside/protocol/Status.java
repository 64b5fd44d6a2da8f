package dev.lookaside.protocol;

/** The outcome of a request. Classic and meta commands share these. */
public enum Status {
    HIT,
    /** For a lease-get: load the value, and do not fill. */
    MISS,
    /** A miss that grants the lease. The reply may carry a stale value. */
    LEASE,
    /** A miss whose lease someone else holds. The reply may carry a stale value. */
    WAIT,
    STORED,
    NOT_STORED,
    EXISTS,
    DELETED,
    NOT_FOUND,
    /** A delete that is safe on a router's disk but not yet delivered. The wire spells it {@code NOT_FOUND}. */
    QUEUED,
    TOUCHED,
    /** Arithmetic succeeded. */
    COUNTED,
    OK,
    /** The peer answered with an error line. */
    ERROR,
    /** No answer: the peer is down, too slow, or has too much waiting for it. */
    UNAVAILABLE;

    public boolean isFailure() {
        return this == ERROR || this == UNAVAILABLE;
    }
}
