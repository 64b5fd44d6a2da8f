package dev.lookaside.invalidator.sql;

import dev.lookaside.invalidator.database.TableName;
import dev.lookaside.invalidator.sql.Statement.Effect;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Reads a statement's verb and its targets. The server has accepted the statement, so its syntax is not checked, and
 * no dialect's novelty can stop the stream.
 */
final class StatementParser {
    private final String schema;
    private final Tokens tokens;
    private final Set<TableName> tables = new LinkedHashSet<>();

    StatementParser(String schema, String sql) {
        this.schema = schema;
        this.tokens = new Tokens(sql);
    }

    Statement parse() {
        if (tokens.accept("SET") && tokens.accept("STATEMENT")) {
            tokens.skipPast("FOR");
        }
        Effect effect = switch (tokens.next().toUpperCase(Locale.ROOT)) {
            case "BEGIN" -> Effect.BEGINS;
            case "COMMIT", "ROLLBACK" -> tokens.atEnd() ? Effect.ENDS : Effect.NONE;
            case "SAVEPOINT", "RELEASE", "ANALYZE", "OPTIMIZE", "FLUSH", "" -> Effect.NONE;
            case "XA" -> xa();
            case "INSERT", "REPLACE", "UPDATE", "DELETE", "LOAD", "WITH", "SELECT", "DO", "CALL" -> write();
            case "CREATE" -> create();
            case "ALTER" -> alter();
            case "DROP", "RENAME", "REPAIR" -> dropOrRename();
            case "TRUNCATE" -> truncate();
            default -> Effect.ADMINISTERS;
        };
        return new Statement(effect, List.copyOf(tables));
    }

    private Effect xa() {
        return switch (tokens.next().toUpperCase(Locale.ROOT)) {
            case "START" -> Effect.BEGINS;
            case "END" -> Effect.XA_END;
            case "COMMIT" -> Effect.XA_COMMIT;
            case "ROLLBACK" -> Effect.XA_ROLLBACK;
            default -> Effect.NONE;
        };
    }

    /** Joins and aliases hide which table is written, so every name counts. */
    private Effect write() {
        while (!tokens.atEnd()) {
            if (tokens.isName()) {
                tables.add(tokens.table(schema));
            } else {
                tokens.next();
            }
        }
        return Effect.WRITES;
    }

    private Effect create() {
        boolean replaces = tokens.accept("OR") && tokens.accept("REPLACE");
        if (replaces && tokens.accept("DATABASE", "SCHEMA")) {
            return dropSchema();
        } else if (!tokens.accept("TABLE")) {
            return tokens.is("TEMPORARY") ? Effect.NONE : Effect.ADMINISTERS;
        }
        readTable();
        // In row format the server logs the new table's rows, and no SELECT.
        return replaces || tokens.skipPast("SELECT") ? Effect.REPLACES : Effect.CREATES;
    }

    private Effect alter() {
        tokens.skipAll("ONLINE");
        boolean replaces = tokens.accept("IGNORE");
        if (!tokens.accept("TABLE")) {
            return Effect.ADMINISTERS;
        }
        readTable();
        while (!tokens.atEnd()) {
            replaces |= alterationReplacesRows();
        }
        return replaces ? Effect.REPLACES : Effect.ALTERS;
    }

    /** Reads at least one token of an ALTER TABLE. A new type or character set can round, cut or recode a value. */
    private boolean alterationReplacesRows() {
        if (tokens.accept("RENAME")) {
            if (tokens.is("INDEX", "KEY")) {
                return false;
            } else if (!tokens.is("COLUMN")) {
                tokens.skipAll("TO", "AS", "=");
                readTable();
            }
            return true;
        } else if (tokens.accept("TABLE")) {
            readTable(); // the other side of an EXCHANGE or CONVERT PARTITION
            return true;
        } else if (tokens.accept("DROP", "TRUNCATE", "DISCARD", "IMPORT")) {
            return tokens.is("PARTITION", "TABLESPACE");
        }
        boolean rewrites = tokens.is("MODIFY", "CHANGE", "CONVERT");
        tokens.next();
        return rewrites;
    }

    private Effect dropOrRename() {
        if (tokens.accept("DATABASE", "SCHEMA")) {
            return dropSchema();
        } else if (!tokens.accept("TABLE", "TABLES")) {
            return tokens.is("TEMPORARY") ? Effect.NONE : Effect.ADMINISTERS;
        }
        do {
            readTable();
            if (tokens.accept("WAIT")) {
                tokens.next();
            }
            tokens.skipAll("NOWAIT");
        } while (tokens.accept(",", "TO"));
        return Effect.REPLACES;
    }

    private Effect dropSchema() {
        tokens.skipAll("IF", "EXISTS");
        tables.add(new TableName(tokens.next(), ""));
        return Effect.DROPS_SCHEMA;
    }

    private Effect truncate() {
        tokens.skipAll("TABLE");
        readTable();
        return Effect.REPLACES;
    }

    private void readTable() {
        tokens.skipAll("IF", "NOT", "EXISTS");
        tables.add(tokens.table(schema));
    }
}
