package dev.lookaside.invalidator.delivery;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The bounded queue between a source's thread and one lane. */
final class Backlog {
    private static final int MAX_KEYS = 100_000;
    private static final int KEYS_PER_TAKE = 5_000;

    private final Deque<Batch> batches = new ArrayDeque<>();
    private int keys;

    /** Waits for room. */
    synchronized void put(Batch batch) throws InterruptedException {
        while (keys >= MAX_KEYS) {
            wait();
        }
        // A batch without keys only carries progress, which the next one supersedes.
        if (!batches.isEmpty() && batches.getLast().keys().isEmpty()) {
            batches.removeLast();
        }
        batches.addLast(batch);
        keys += batch.keys().size();
        notifyAll();
    }

    /** The oldest batches, or none if none arrive in time. */
    @SuppressWarnings("WaitNotInLoop") // waking early only returns nothing, and the caller loops
    synchronized List<Batch> take(Duration timeout) throws InterruptedException {
        if (batches.isEmpty()) {
            TimeUnit.NANOSECONDS.timedWait(this, timeout.toNanos());
        }
        List<Batch> taken = new ArrayList<>();
        int before = keys;
        while (!batches.isEmpty() && before - keys < KEYS_PER_TAKE) {
            keys -= batches.getFirst().keys().size();
            taken.add(batches.removeFirst());
        }
        notifyAll();
        return taken;
    }

    synchronized int keys() {
        return keys;
    }
}
