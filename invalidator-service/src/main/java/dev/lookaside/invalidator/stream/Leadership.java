package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.state.StateStore;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the shards while this instance leads. A leader that cannot reach the store goes on deleting, because a delete
 * too many does no harm; the store alone keeps it from moving the checkpoint.
 */
public final class Leadership implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Leadership.class);
    private static final long INTERVAL_MILLIS = 500;

    private enum Role {
        UNDECIDED,
        LEADER,
        STANDBY,
        CLOSED
    }

    private final StateStore store;
    private final List<Shard> shards;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "leadership"));
    private volatile Role role = Role.UNDECIDED;
    private volatile @Nullable String problem;

    public Leadership(StateStore store, List<Shard> shards) {
        this.store = store;
        this.shards = shards;
        contend();
        thread.scheduleWithFixedDelay(this::contend, INTERVAL_MILLIS, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
    }

    private synchronized void contend() {
        if (role == Role.CLOSED) {
            return;
        }
        try {
            become(store.lead() ? Role.LEADER : Role.STANDBY);
            problem = null;
        } catch (IOException | RuntimeException e) {
            if (problem == null) {
                LOG.error("Cannot tell who leads, will try again: {}", Causes.of(e));
            }
            problem = "cannot tell who leads: " + Causes.of(e);
        }
    }

    private void become(Role next) {
        if (next != role) {
            LOG.info(
                    next == Role.LEADER ? "Leading, with the state in {}" : "Standing by: another instance has {}",
                    store);
            shards.forEach(next == Role.LEADER ? Shard::start : Shard::stop);
            role = next;
        }
    }

    public boolean isLeader() {
        return role == Role.LEADER;
    }

    public Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    @Override
    public synchronized void close() {
        role = Role.CLOSED;
        thread.shutdown();
        shards.forEach(Shard::stop);
        store.close();
    }
}
