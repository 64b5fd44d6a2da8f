package dev.lookaside.invalidator.database;

import java.util.List;
import java.util.Map;

/** The definitions of some tables as they were at one place in the binlog. */
public record Snapshot(Position position, Map<TableName, Ddl> definitions) {
    public List<Ddl> schema() {
        return List.copyOf(definitions.values());
    }
}
