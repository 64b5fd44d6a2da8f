package dev.lookaside.invalidator.binlog;

import com.github.shyiko.mysql.binlog.event.AnnotateRowsEventData;
import com.github.shyiko.mysql.binlog.event.Event;
import com.github.shyiko.mysql.binlog.event.EventType;
import com.github.shyiko.mysql.binlog.event.QueryEventData;
import com.github.shyiko.mysql.binlog.event.RotateEventData;
import com.github.shyiko.mysql.binlog.event.RowsQueryEventData;
import dev.lookaside.invalidator.database.Ddl;
import dev.lookaside.invalidator.database.Position;
import dev.lookaside.invalidator.rules.Rules;
import dev.lookaside.invalidator.sql.Statement;
import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.naming.KeyComment;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/**
 * Reports what each event means, and decides what Debezium gets to see: the rows of the rules' tables, and little
 * else. Owned by the binlog client's thread.
 */
final class Interpreter {
    private final Rules rules;
    private final Definitions definitions;
    private final Consumer<Change> changes;
    private final Cursor cursor;
    private final RowFilter rows;

    Interpreter(Feed feed, Position start, Definitions definitions, Consumer<Change> changes) {
        this.rules = feed.rules();
        this.definitions = definitions;
        this.changes = changes;
        cursor = new Cursor(feed.server(), start);
        rows = new RowFilter(rules);
    }

    /** Returns the event to pass on. */
    Event accept(RawEvent event) throws IOException {
        cursor.pass(event.header());
        EventType type = event.type();
        if (type == EventType.TABLE_MAP) {
            return rows.map(event);
        } else if (EventType.isRowMutation(type)) {
            return rows.filter(event);
        } else if (type == EventType.ROTATE || type == EventType.FORMAT_DESCRIPTION) {
            Event decoded = event.decode();
            if (decoded.getData() instanceof RotateEventData rotation) {
                cursor.rotate(rotation);
            }
            return decoded;
        }
        interpret(event);
        return event.hide();
    }

    private void interpret(RawEvent event) throws IOException {
        switch (event.type()) {
            case GTID, GTID_TAGGED, ANONYMOUS_GTID, MARIADB_GTID -> {
                cursor.begin(event);
                changes.accept(new Change.Begin(cursor.position(), cursor.committedAt()));
            }
            case ROWS_QUERY -> readComments(event.data(RowsQueryEventData.class).getQuery());
            case ANNOTATE_ROWS ->
                readComments(event.data(AnnotateRowsEventData.class).getRowsQuery());
            case QUERY -> query(event.data(QueryEventData.class));
            case XID, XA_PREPARE -> end(cursor.committedAt());
            case HEARTBEAT, HEARTBEAT_V2 -> {
                if (!cursor.inTransaction()) {
                    end(Instant.now());
                }
            }
            default -> {}
        }
    }

    private void readComments(String sql) {
        List<Key> keys = KeyComment.parse(sql);
        if (!keys.isEmpty()) {
            changes.accept(new Change.Named(keys));
        }
    }

    private void query(QueryEventData query) {
        readComments(query.getSql());
        Statement statement = Statement.parse(query.getDatabase(), query.getSql());
        if (statement.effect() == Statement.Effect.BEGINS) {
            cursor.expectCommit();
        } else if (statement.tables().stream()
                .anyMatch(table -> rules.tables().contains(rules.name(table.schema(), table.table())))) {
            definitions.apply(new Ddl(query.getDatabase(), query.getSql()));
        }
        if (statement.effect() == Statement.Effect.ENDS || !cursor.expectsCommit()) {
            end(cursor.committedAt());
        }
    }

    private void end(Instant asOf) {
        cursor.end();
        rows.forgetTables();
        changes.accept(new Change.Boundary(cursor.position(), definitions.history(), asOf));
    }
}
