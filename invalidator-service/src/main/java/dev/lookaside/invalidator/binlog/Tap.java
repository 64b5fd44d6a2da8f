package dev.lookaside.invalidator.binlog;

import com.github.shyiko.mysql.binlog.event.Event;
import com.github.shyiko.mysql.binlog.event.EventType;
import com.github.shyiko.mysql.binlog.event.deserialization.EventDeserializer;
import com.github.shyiko.mysql.binlog.event.deserialization.GtidEventDataDeserializer;
import com.github.shyiko.mysql.binlog.io.ByteArrayInputStream;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;

/** Takes the place of the binlog client's decoder, so that the interpreter sees each event before Debezium does. */
final class Tap extends EventDeserializer {
    private static final long BUSY = Long.MIN_VALUE;

    private final EventDeserializer decoder;
    private final Interpreter interpreter;
    private volatile long waitingSinceNanos = System.nanoTime();
    private volatile boolean heard;

    Tap(EventDeserializer decoder, Interpreter interpreter) {
        this.decoder = decoder;
        this.interpreter = interpreter;
        decoder.setEventDataDeserializer(EventType.ANONYMOUS_GTID, new GtidEventDataDeserializer());
    }

    @Override
    public Event nextEvent(ByteArrayInputStream socket) throws IOException {
        RawEvent event = RawEvent.read(socket, decoder);
        waitingSinceNanos = BUSY;
        heard |= event.type() == EventType.FORMAT_DESCRIPTION;
        try {
            return interpreter.accept(event);
        } catch (SQLException e) {
            throw new IOException(e);
        }
    }

    void waitsAgain() {
        waitingSinceNanos = System.nanoTime();
    }

    /** Whether the server has accepted the position and opened a binlog file. */
    boolean hasHeard() {
        return heard;
    }

    Duration silence() {
        long since = waitingSinceNanos;
        return since == BUSY ? Duration.ZERO : Duration.ofNanos(System.nanoTime() - since);
    }
}
