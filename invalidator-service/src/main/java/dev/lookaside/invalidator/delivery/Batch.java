package dev.lookaside.invalidator.delivery;

import dev.lookaside.protocol.Key;
import java.time.Instant;
import java.util.Set;

/**
 * Keys to delete in every cluster, and the progress that is made once they and all earlier ones are.
 *
 * @param committedAt when the oldest of its transactions committed
 */
public record Batch(Set<Key> keys, Instant committedAt, Progress progress) {
    /** A batch that only carries progress. */
    public static Batch of(Progress progress) {
        return new Batch(Set.of(), progress.asOf(), progress);
    }
}
