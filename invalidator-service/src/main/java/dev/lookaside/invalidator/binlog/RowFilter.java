package dev.lookaside.invalidator.binlog;

import com.github.shyiko.mysql.binlog.event.Event;
import dev.lookaside.invalidator.database.TableName;
import dev.lookaside.invalidator.rules.Rules;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;

/** Lets through the rows of the rules' tables. Owned by the binlog client's thread. */
final class RowFilter {
    private final Rules rules;
    private final Set<Long> wanted = new HashSet<>();

    RowFilter(Rules rules) {
        this.rules = rules;
    }

    Event map(RawEvent event) throws IOException {
        TableName logged = event.table();
        if (!rules.tables().contains(rules.name(logged.schema(), logged.table()))) {
            wanted.remove(event.tableId());
            return event.hide();
        }
        wanted.add(event.tableId());
        return event.decode();
    }

    Event filter(RawEvent event) throws IOException {
        return wanted.contains(event.tableId()) ? event.decode() : event.hide();
    }

    /** Table ids hold only within a transaction. */
    void forgetTables() {
        wanted.clear();
    }
}
