package dev.lookaside.invalidator.binlog;

import com.github.shyiko.mysql.binlog.event.AnnotateRowsEventData;
import com.github.shyiko.mysql.binlog.event.Event;
import com.github.shyiko.mysql.binlog.event.EventType;
import com.github.shyiko.mysql.binlog.event.QueryEventData;
import com.github.shyiko.mysql.binlog.event.RotateEventData;
import com.github.shyiko.mysql.binlog.event.RowsQueryEventData;
import dev.lookaside.invalidator.database.Ddl;
import dev.lookaside.invalidator.database.Position;
import dev.lookaside.invalidator.database.TableName;
import dev.lookaside.invalidator.rules.Rules;
import dev.lookaside.invalidator.sql.Statement;
import dev.lookaside.invalidator.sql.Statement.Effect;
import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.naming.KeyComment;
import java.io.IOException;
import java.sql.SQLException;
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
    /** Whether the statement whose rows are being read has named keys. */
    private boolean named;

    Interpreter(Feed feed, Position start, Definitions definitions, Consumer<Change> changes) {
        this.rules = feed.rules();
        this.definitions = definitions;
        this.changes = changes;
        cursor = new Cursor(feed.server(), start);
        rows = new RowFilter(rules, definitions, changes);
    }

    /** Returns the event to pass on. */
    Event accept(RawEvent event) throws IOException, SQLException {
        cursor.pass(event.header());
        EventType type = event.type();
        if (type == EventType.TABLE_MAP) {
            TableName table = rules.name(event.table());
            if (named) {
                changes.accept(new Change.NamedFor(table));
            }
            return rows.map(event, table);
        } else if (EventType.isRowMutation(type) || type == EventType.PARTIAL_UPDATE_ROWS_EVENT) {
            return rows.filter(event);
        } else if (type == EventType.ROTATE || type == EventType.FORMAT_DESCRIPTION) {
            Event decoded = event.decode();
            if (decoded.getData() instanceof RotateEventData rotation) {
                cursor.rotate(rotation);
            } else {
                cursor.open(event.header());
            }
            return decoded;
        }
        interpret(event);
        return event.hide();
    }

    private void interpret(RawEvent event) throws IOException, SQLException {
        switch (event.type()) {
            case GTID, GTID_TAGGED, ANONYMOUS_GTID, MARIADB_GTID -> {
                cursor.begin(event);
                Position inside = cursor.position();
                changes.accept(new Change.Begin(inside, cursor.committedAt()));
                definitions.reached(inside);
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
            case EXECUTE_LOAD_QUERY -> unreadable("a LOAD DATA was logged in statement format");
            case INCIDENT -> unreadable("the server logged an incident, which means that it lost events");
            case TRANSACTION_PAYLOAD -> {
                unreadable("a transaction was logged with binlog_transaction_compression");
                end(cursor.committedAt());
            }
            case UNKNOWN -> {
                if (!event.isIgnorable()) {
                    unreadable("the binlog has an event of the unknown type " + event.typeNumber());
                }
            }
            default -> {}
        }
    }

    private void unreadable(String reason) {
        changes.accept(new Change.Unreadable(reason));
    }

    private void readComments(String sql) {
        List<Key> keys = KeyComment.parse(sql);
        named = !keys.isEmpty();
        if (named) {
            changes.accept(new Change.Named(keys));
        }
    }

    private void query(QueryEventData query) throws SQLException {
        readComments(query.getSql());
        Ddl ddl = new Ddl(query.getDatabase(), query.getSql());
        Statement statement = Statement.parse(ddl.schema(), ddl.sql());
        List<TableName> tables = statement.tables().stream().map(rules::name).toList();
        Effect effect = statement.effect();
        switch (effect) {
            case NONE, ENDS -> {}
            case BEGINS -> cursor.expectCommit();
            case XA_END -> changes.accept(new Change.Prepared(xidOf(ddl.sql())));
            case XA_COMMIT, XA_ROLLBACK ->
                changes.accept(new Change.Decided(xidOf(ddl.sql()), effect == Effect.XA_COMMIT));
            case WRITES -> changes.accept(new Change.Written(tables));
            default -> define(effect, tables, ddl);
        }
        if (effect == Effect.ENDS || !cursor.expectsCommit()) {
            end(cursor.committedAt());
        }
    }

    private void define(Effect effect, List<TableName> tables, Ddl ddl) throws SQLException {
        if (effect == Effect.REPLACES || effect == Effect.DROPS_SCHEMA) {
            tables.forEach(table -> changes.accept(new Change.Replaced(table)));
        }
        for (TableName table : rules.tables()) {
            if (!tables.contains(effect == Effect.DROPS_SCHEMA ? new TableName(table.schema(), "") : table)) {
                continue;
            }
            switch (effect) {
                case CREATES -> definitions.create(table, ddl);
                case ALTERS -> definitions.alter(table, ddl);
                default -> definitions.guess(table);
            }
        }
        changes.accept(new Change.Administered());
    }

    /** Both servers write an XA statement in one form, which ends with its id. */
    private static String xidOf(String sql) {
        return sql.replaceFirst("(?s)^.*?X'", "X'").strip();
    }

    private void end(Instant asOf) {
        cursor.end();
        named = false;
        rows.forgetTables();
        Position position = cursor.position();
        definitions.reached(position);
        changes.accept(new Change.Boundary(position, definitions.history(), asOf));
    }
}
