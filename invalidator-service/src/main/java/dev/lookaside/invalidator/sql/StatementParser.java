package dev.lookaside.invalidator.sql;

import dev.lookaside.invalidator.database.TableName;
import dev.lookaside.invalidator.sql.Statement.Effect;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads a statement's verb and its targets. The server has accepted the statement, so its syntax is not checked. */
final class StatementParser {
    private final String schema;
    private final Tokens tokens;
    private final List<TableName> tables = new ArrayList<>();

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
            case "XA" -> tokens.is("START") ? Effect.BEGINS : Effect.NONE;
            case "CREATE", "ALTER" -> define();
            case "DROP", "RENAME" -> dropOrRename();
            default -> Effect.NONE;
        };
        return new Statement(effect, List.copyOf(tables));
    }

    private Effect define() {
        tokens.skipAll("OR", "REPLACE", "ONLINE", "IGNORE");
        if (!tokens.accept("TABLE")) {
            return Effect.NONE;
        }
        readTable();
        return Effect.REDEFINES;
    }

    private Effect dropOrRename() {
        if (!tokens.accept("TABLE", "TABLES")) {
            return Effect.NONE;
        }
        do {
            readTable();
        } while (tokens.accept(",", "TO"));
        return Effect.REDEFINES;
    }

    private void readTable() {
        tokens.skipAll("IF", "NOT", "EXISTS");
        tables.add(tokens.table(schema));
    }
}
