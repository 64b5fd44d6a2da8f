package dev.lookaside.invalidator.binlog;

import com.github.shyiko.mysql.binlog.event.DeleteRowsEventData;
import com.github.shyiko.mysql.binlog.event.Event;
import com.github.shyiko.mysql.binlog.event.EventData;
import com.github.shyiko.mysql.binlog.event.EventType;
import com.github.shyiko.mysql.binlog.event.TableMapEventData;
import com.github.shyiko.mysql.binlog.event.UpdateRowsEventData;
import com.github.shyiko.mysql.binlog.event.WriteRowsEventData;
import dev.lookaside.invalidator.database.TableName;
import dev.lookaside.invalidator.gap.Cause;
import dev.lookaside.invalidator.rules.Rules;
import java.io.IOException;
import java.io.Serializable;
import java.sql.SQLException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets through the rows of the rules' tables that Debezium can read, and reports those that it cannot. Owned by the
 * binlog client's thread.
 */
final class RowFilter {
    private record Mapped(TableName table, Layouts.Layout layout) {}

    private final Rules rules;
    private final Definitions definitions;
    private final Consumer<Change> changes;
    private final Map<Long, Mapped> wanted = new HashMap<>();

    RowFilter(Rules rules, Definitions definitions, Consumer<Change> changes) {
        this.rules = rules;
        this.definitions = definitions;
        this.changes = changes;
    }

    Event map(RawEvent event, TableName table) throws IOException, SQLException {
        wanted.remove(event.tableId());
        if (!rules.tables().contains(table)) {
            return event.hide();
        }
        Event decoded = decode(event, table);
        if (decoded.getData() instanceof TableMapEventData map) {
            Optional<Layouts.Layout> layout = definitions.expect(table, map.getColumnTypes().length);
            if (layout.isEmpty()) {
                return lose(event, table, Cause.SCHEMA_MISMATCH, "does not fit the table's definition");
            }
            wanted.put(event.tableId(), new Mapped(table, layout.get()));
        }
        return decoded;
    }

    Event filter(RawEvent event) throws IOException, SQLException {
        Mapped mapped = wanted.get(event.tableId());
        if (mapped == null) {
            return event.hide();
        } else if (event.type() == EventType.PARTIAL_UPDATE_ROWS_EVENT) {
            return lose(event, mapped.table(), Cause.PARTIAL_ROW, "was logged with binlog_row_value_options set");
        }
        Event decoded = decode(event, mapped.table());
        Images images = Images.of(decoded.getData());
        // A column that is left out is not NULL, so such a row gives no key.
        if (images.columns().stream()
                .anyMatch(logged -> logged.cardinality() != mapped.layout().width())) {
            return lose(event, mapped.table(), Cause.PARTIAL_ROW, "was logged without binlog_row_image=FULL");
        }
        try {
            for (TextColumn column : mapped.layout().texts()) {
                for (Serializable[] row : images.rows()) {
                    column.convert(row);
                }
            }
            return decoded;
        } catch (ClassCastException | IndexOutOfBoundsException e) {
            return lose(event, mapped.table(), Cause.SCHEMA_MISMATCH, "does not fit the table's definition");
        }
    }

    /** The rows of an event, both before and after the change, and which columns they have. */
    private record Images(List<BitSet> columns, List<Serializable[]> rows) {
        static Images of(@Nullable EventData data) {
            if (data instanceof UpdateRowsEventData update) {
                return new Images(
                        List.of(update.getIncludedColumnsBeforeUpdate(), update.getIncludedColumns()),
                        update.getRows().stream()
                                .flatMap(row -> Stream.of(row.getKey(), row.getValue()))
                                .toList());
            } else if (data instanceof WriteRowsEventData insert) {
                return new Images(List.of(insert.getIncludedColumns()), insert.getRows());
            } else if (data instanceof DeleteRowsEventData delete) {
                return new Images(List.of(delete.getIncludedColumns()), delete.getRows());
            }
            return new Images(List.of(), List.of());
        }
    }

    /** The event is in memory, so a failure is one of format, and reading it again would not help. */
    private Event decode(RawEvent event, TableName table) throws IOException {
        try {
            return event.decode();
        } catch (IOException | RuntimeException e) {
            return lose(event, table, Cause.UNREADABLE_EVENT, "has a column that cannot be decoded");
        }
    }

    /** Reports once, and hides the rest of the statement's rows. */
    private Event lose(RawEvent event, TableName table, Cause cause, String problem) throws IOException {
        wanted.remove(event.tableId());
        changes.accept(new Change.Unknown(cause, "a row of " + table + " " + problem, table));
        return event.hide();
    }

    /** Table ids hold only within a transaction. */
    void forgetTables() {
        wanted.clear();
    }
}
