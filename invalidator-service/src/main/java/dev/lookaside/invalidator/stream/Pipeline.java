package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.config.Source;
import dev.lookaside.invalidator.database.DatabaseServer;
import dev.lookaside.invalidator.delivery.Batch;
import dev.lookaside.invalidator.delivery.Delivery;
import dev.lookaside.invalidator.delivery.Progress;
import dev.lookaside.invalidator.gap.Cause;
import dev.lookaside.invalidator.gap.GapLog;
import dev.lookaside.invalidator.rules.Commented;
import dev.lookaside.invalidator.state.Checkpoint;
import dev.lookaside.invalidator.state.SavedState;
import dev.lookaside.invalidator.state.StateStore;
import dev.lookaside.protocol.Key;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The parts of a source that last for as long as this instance leads, across connections to the database. */
final class Pipeline implements AutoCloseable {
    private final Source source;
    private final StateStore store;
    private final Delivery delivery;
    private final Checkpointer checkpointer;
    private volatile @Nullable Progress submitted;

    // Owned by the source's thread.
    private boolean loaded;
    private @Nullable Resumption loss;

    Pipeline(Source source, Services services, GapLog gaps) {
        this.source = source;
        store = services.store();
        delivery = new Delivery(services.settings(), source, services.group(), services.registry(), gaps);
        checkpointer = new Checkpointer(source.name(), store, delivery);
    }

    /** Reads the stored state, once. It needs no database, so unfinished sweeps go on without one. */
    void load() throws IOException {
        if (loaded) {
            return;
        }
        Optional<String> stored = store.load(source.name());
        Optional<SavedState> state = stored.isPresent() ? SavedState.fromJson(stored.get()) : Optional.empty();
        if (state.isPresent()) {
            delivery.resume(state.get().sweeps());
            Progress start = new Progress(0, state.get().checkpoint(), Instant.now());
            checkpointer.startFrom(start);
            submitted = start;
        } else if (stored.isPresent()) {
            loss = Resumption.lost(Cause.HISTORY_LOST, "the checkpoint in " + store + " is damaged or gone");
        } else if (delivery.witness().remembers()) {
            loss = Resumption.lost(Cause.HISTORY_LOST, store + " has no checkpoint, but the cache has had deletes");
        }
        loaded = true;
    }

    /** Notes that the binlog cannot be followed from where it was left. */
    void lose(Cause cause, String reason) {
        loss = Resumption.lost(cause, reason);
    }

    /** Decides where to go on. At a first start there is neither a position nor a gap. */
    Resumption resumption(DatabaseServer server, boolean losslessFailover) throws SQLException {
        Progress last = submitted;
        if (loss != null) {
            return loss;
        }
        return last == null
                ? new Resumption(null, null, "")
                : Resumption.of(last.checkpoint().position(), server, losslessFailover);
    }

    /** Goes on from another place. Any gap on the way there must have been handed to the delivery. */
    Progress moveTo(Checkpoint checkpoint) throws IOException, InterruptedException {
        Progress last = submitted;
        Progress next = last == null ? new Progress(0, checkpoint, Instant.now()) : last.next(checkpoint);
        submit(Batch.of(next), Set.of());
        loss = null;
        if (last == null) {
            checkpointer.startFrom(next);
            checkpointer.save();
        }
        return next;
    }

    void submit(Batch batch, Set<Key> markers) throws InterruptedException {
        delivery.submit(batch, markers);
        submitted = batch.progress();
    }

    /** How far the changes have been handed on, once a position is known. */
    Optional<Checkpoint> reached() {
        return Optional.ofNullable(submitted).map(Progress::checkpoint);
    }

    Commented commented() {
        return reached().map(Checkpoint::commented).orElse(Commented.NOTHING);
    }

    Delivery delivery() {
        return delivery;
    }

    Checkpointer checkpointer() {
        return checkpointer;
    }

    @Override
    public void close() {
        delivery.close();
        checkpointer.close();
    }
}
