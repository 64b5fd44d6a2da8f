package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.binlog.Change;
import dev.lookaside.invalidator.delivery.Batch;
import dev.lookaside.invalidator.delivery.Progress;
import dev.lookaside.invalidator.state.Checkpoint;
import dev.lookaside.protocol.Key;
import io.micrometer.core.instrument.Counter;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Folds changes into batches of distinct keys. Owned by the source's thread. */
final class Batcher {
    private final Counter rows;
    private Progress progress;
    private Instant committedAt = Instant.now();

    Batcher(Progress start, Counter rows) {
        this.progress = start;
        this.rows = rows;
    }

    Batch fold(List<Change> changes) {
        Set<Key> keys = new LinkedHashSet<>();
        Instant oldest = committedAt;
        for (Change change : changes) {
            if (change instanceof Change.Begin begin) {
                committedAt = begin.committedAt();
                oldest = keys.isEmpty() ? committedAt : oldest;
            } else if (change instanceof Change.Row row) {
                rows.increment();
                keys.addAll(row.keys());
            } else if (change instanceof Change.Named named) {
                keys.addAll(named.keys());
            } else if (change instanceof Change.Boundary boundary) {
                Checkpoint checkpoint = new Checkpoint(boundary.position(), boundary.schema());
                progress = new Progress(progress.sequence() + 1, checkpoint, boundary.asOf());
            }
        }
        return new Batch(keys, oldest, progress);
    }
}
