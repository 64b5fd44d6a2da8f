package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.delivery.Delivery;
import dev.lookaside.invalidator.delivery.Progress;
import dev.lookaside.invalidator.state.Checkpoint;
import dev.lookaside.invalidator.state.CheckpointFormat;
import dev.lookaside.invalidator.state.StateStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Saves a source's checkpoint a few times a second, on its own thread, so that no delete waits for a disk. */
final class Checkpointer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Checkpointer.class);
    private static final long INTERVAL_MILLIS = 200;

    private final String source;
    private final StateStore store;
    private final Delivery delivery;
    private final ScheduledExecutorService thread;
    private volatile Instant savedAsOf = Instant.now();
    private volatile @Nullable String problem;
    private @Nullable Checkpoint saved;

    Checkpointer(String source, StateStore store, Delivery delivery) {
        this.source = source;
        this.store = store;
        this.delivery = delivery;
        thread = Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "checkpoint-" + source));
        thread.scheduleWithFixedDelay(this::saveProgress, INTERVAL_MILLIS, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
    }

    synchronized void save(Checkpoint checkpoint) throws IOException {
        if (!checkpoint.equals(saved)) {
            store.save(source, CheckpointFormat.write(checkpoint));
            saved = checkpoint;
        }
    }

    private synchronized void saveProgress() {
        Optional<Progress> progress = delivery.acknowledged();
        try {
            if (progress.isPresent()) {
                save(progress.get().checkpoint());
                savedAsOf = progress.get().asOf();
                problem = null;
            }
        } catch (IOException | RuntimeException e) {
            if (problem == null) {
                LOG.error("{}: cannot save the checkpoint: {}", source, Causes.of(e));
            }
            problem = "cannot save the checkpoint: " + Causes.of(e);
        }
    }

    /** How far back a restart would have to go. */
    Duration age() {
        return Duration.between(savedAsOf, Instant.now());
    }

    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    @Override
    public void close() {
        thread.shutdown();
        saveProgress();
    }
}
