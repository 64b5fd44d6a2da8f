package dev.lookaside.router.health;

import java.util.concurrent.TimeUnit;

/** How long a server that is down waits for each probe. Thread-safe. */
final class Backoff {
    private static final long FIRST_MILLIS = 100;
    private static final long USUAL_LIMIT_MILLIS = 1000;
    private static final long FLAPPING_LIMIT_MILLIS = 30_000;

    /** A server that fails again sooner than this after its return is flapping. */
    private static final long STEADY_NANOS = TimeUnit.SECONDS.toNanos(10);

    private boolean hasReturned;
    private long returnedNanos;
    private int flaps;

    synchronized void onReturn(long nowNanos) {
        hasReturned = true;
        returnedNanos = nowNanos;
    }

    synchronized void onEjection(long nowNanos) {
        flaps = hasReturned && nowNanos - returnedNanos < STEADY_NANOS ? flaps + 1 : 0;
    }

    /** Flapping delays the first probe of an outage. The later ones come at least once a second. */
    synchronized long millisBefore(int probe) {
        return probe == 1 ? doubled(flaps, FLAPPING_LIMIT_MILLIS) : doubled(probe - 1, USUAL_LIMIT_MILLIS);
    }

    private static long doubled(int times, long limit) {
        return Math.min(limit, FIRST_MILLIS << Math.min(times, Short.SIZE));
    }
}
