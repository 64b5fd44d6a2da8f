package dev.lookaside.invalidator.sql;

import dev.lookaside.invalidator.database.TableName;
import java.util.List;

/**
 * What a statement in the binlog does.
 *
 * @param tables the tables that it does it to
 */
public record Statement(Effect effect, List<TableName> tables) {
    public enum Effect {
        /** Nothing that a cache could notice. */
        NONE,
        BEGINS,
        ENDS,
        /** Changes the definitions of tables. */
        REDEFINES
    }

    /** Reads a statement that ran with this default schema. Never throws. */
    public static Statement parse(String schema, String sql) {
        return new StatementParser(schema, sql).parse();
    }
}
