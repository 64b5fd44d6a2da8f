package dev.lookaside.router.session;

import java.util.LinkedHashSet;
import java.util.Set;

/**
 * One event loop's share of the memory that clients may make the router hold. Past half of it, clients get no more room
 * than one request needs. Past all of it, those who have been holding much for the longest time are dropped.
 */
final class MemoryBudget {
    private static final int MUCH_BYTES = 16 << 10;

    private final long limitBytes;
    private final Set<Session> holdingMuch = new LinkedHashSet<>();
    private long usedBytes;

    MemoryBudget(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    boolean isTight() {
        return usedBytes > limitBytes / 2;
    }

    /** Notes a change in what a session holds, and evicts until the rest fits. */
    void update(Session session, long beforeBytes, long afterBytes) {
        usedBytes += afterBytes - beforeBytes;
        if (afterBytes > MUCH_BYTES) {
            holdingMuch.add(session);
        } else if (beforeBytes > MUCH_BYTES) {
            holdingMuch.remove(session);
        }
        while (afterBytes > beforeBytes && usedBytes > limitBytes && !holdingMuch.isEmpty()) {
            holdingMuch.iterator().next().evict();
        }
    }
}
