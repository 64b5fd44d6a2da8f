package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.binlog.BinlogReader;
import dev.lookaside.invalidator.binlog.Change;
import dev.lookaside.invalidator.binlog.Feed;
import dev.lookaside.invalidator.config.Source;
import dev.lookaside.invalidator.database.DatabaseServer;
import dev.lookaside.invalidator.database.Ddl;
import dev.lookaside.invalidator.delivery.Batch;
import dev.lookaside.invalidator.delivery.Delivery;
import dev.lookaside.invalidator.delivery.Progress;
import dev.lookaside.invalidator.rules.Rules;
import dev.lookaside.invalidator.state.Checkpoint;
import dev.lookaside.invalidator.state.CheckpointFormat;
import io.github.resilience4j.core.IntervalFunction;
import io.micrometer.core.instrument.Counter;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows one source on a thread of its own until it is closed, connecting again after every failure. */
final class Follower implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
    private static final Duration TICK = Duration.ofMillis(100);
    private static final IntervalFunction BACKOFF =
            IntervalFunction.ofExponentialBackoff(Duration.ofMillis(100), 2, Duration.ofSeconds(2));

    private final Source source;
    private final Services services;
    private final Counter rows;
    private final Delivery delivery;
    private final Checkpointer checkpointer;
    private final Thread thread;
    private volatile @Nullable BinlogReader reader;
    private volatile String failure = "connecting";

    // Owned by the thread.
    private @Nullable Progress submitted;
    private int failures;

    Follower(Source source, Services services, Counter rows) {
        this.source = source;
        this.services = services;
        this.rows = rows;
        delivery = new Delivery(source.name(), services.settings().clusters(), services.group(), services.registry());
        checkpointer = new Checkpointer(source.name(), services.store(), delivery);
        thread = new Thread(this::run, "source-" + source.name());
        thread.start();
    }

    private void run() {
        try {
            while (!Thread.interrupted()) {
                try (DatabaseServer server = DatabaseServer.connect(source)) {
                    follow(server);
                } catch (IOException | SQLException | RuntimeException e) {
                    failed(e);
                }
                Thread.sleep(BACKOFF.apply(++failures));
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    private void follow(DatabaseServer server) throws IOException, SQLException, InterruptedException {
        Rules rules = new Rules(services.settings(), source, server.foldsNames());
        Progress start = submitted != null ? submitted : new Progress(0, load(server, rules), Instant.now());
        Checkpoint from = start.checkpoint();
        Batcher batcher = new Batcher(start, rows);
        Feed feed = new Feed(source, server, rules, services.settings().heartbeat());
        LOG.info("{}: reading the binlog of {} from {}", source, server.address(), from.position());
        try (BinlogReader opened = new BinlogReader(feed, from.position(), from.schema())) {
            reader = opened;
            while (true) {
                List<Change> changes = opened.poll(TICK);
                if (!changes.isEmpty()) {
                    Batch batch = batcher.fold(changes);
                    delivery.submit(batch);
                    submitted = batch.progress();
                    failures = 0;
                }
            }
        } finally {
            reader = null;
        }
    }

    private Checkpoint load(DatabaseServer server, Rules rules) throws IOException, SQLException {
        Optional<String> stored = services.store().load(source.name());
        if (stored.isPresent()) {
            return CheckpointFormat.read(stored.get()).orElseThrow(() -> new IOException("the checkpoint is damaged"));
        }
        List<Ddl> schema = server.define(rules.tables());
        Checkpoint first = new Checkpoint(server.head(), schema);
        checkpointer.save(first);
        return first;
    }

    private void failed(Exception e) {
        String cause = Causes.of(e);
        if (failures == 0 || !cause.equals(failure)) {
            LOG.error("{}: not streaming, will try again: {}", source, cause);
            LOG.debug("The failure in full", e);
        }
        failure = cause;
    }

    boolean isStreaming() {
        BinlogReader current = reader;
        return current != null
                && current.isStreaming()
                && current.silence().compareTo(services.settings().heartbeat().multipliedBy(3)) < 0;
    }

    List<String> problems() {
        List<String> problems = new ArrayList<>(delivery.problems());
        checkpointer.problem().ifPresent(problems::add);
        if (!isStreaming()) {
            problems.add("not streaming: " + failure);
        }
        return problems;
    }

    Delivery delivery() {
        return delivery;
    }

    Duration checkpointAge() {
        return checkpointer.age();
    }

    @Override
    public void close() {
        thread.interrupt();
        delivery.close();
        checkpointer.close();
    }
}
