package dev.lookaside.invalidator.binlog;

import dev.lookaside.invalidator.database.Ddl;
import dev.lookaside.invalidator.database.TableName;
import dev.lookaside.invalidator.rules.Rules;
import io.debezium.relational.Column;
import io.debezium.relational.ColumnEditor;
import io.debezium.relational.RelationalDatabaseSchema;
import io.debezium.relational.Table;
import io.debezium.relational.Tables;
import io.debezium.relational.ddl.DdlParser;
import java.sql.Types;
import java.util.List;
import java.util.stream.Stream;

/**
 * The rules' tables as they were at the reader's position, which the binlog needs because it gives columns by number.
 * Owned by the binlog client's thread.
 */
final class Definitions {
    private final Rules rules;
    private final DdlParser parser;
    private final RelationalDatabaseSchema debezium;
    private final Tables tables = new Tables();
    private List<Ddl> history = List.of();

    Definitions(Rules rules, DdlParser parser, RelationalDatabaseSchema debezium, List<Ddl> history) {
        this.rules = rules;
        this.parser = parser;
        this.debezium = debezium;
        history.forEach(this::apply);
    }

    /** The statements that lead to the present definitions. */
    List<Ddl> history() {
        return history;
    }

    void apply(Ddl ddl) {
        history = Stream.concat(history.stream(), Stream.of(ddl)).toList();
        parser.setCurrentSchema(ddl.schema());
        parser.parse(ddl.sql(), tables);
        for (TableName name : rules.tables()) {
            Table table = tables.forTable(name.schema(), null, name.table());
            if (table != null) {
                debezium.refresh(forDecoding(table));
            }
        }
    }

    /** Without defaults and a primary key, Debezium gives each row as one record, and each NULL as null. */
    private static Table forDecoding(Table table) {
        return table.edit()
                .setPrimaryKeyNames(List.of())
                .setColumns(
                        table.columns().stream().map(Definitions::forDecoding).toList())
                .create();
    }

    private static Column forDecoding(Column column) {
        ColumnEditor plain = column.edit().optional(true).unsetDefaultValueExpression();
        // BOOLEAN is only a name for TINYINT, and can hold 2.
        return (column.jdbcType() == Types.BOOLEAN
                        ? plain.jdbcType(Types.SMALLINT).type("TINYINT")
                        : plain)
                .create();
    }
}
