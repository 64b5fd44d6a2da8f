package dev.lookaside.invalidator.database;

import dev.lookaside.invalidator.config.Source;
import dev.lookaside.protocol.connection.Address;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A connection to one of a source's servers, with the server's settings as they were when it was made. */
public final class DatabaseServer implements AutoCloseable {
    private static final int NO_SUCH_SCHEMA = 1049;
    private static final int SYNTAX_ERROR = 1064;
    private static final int NO_SUCH_TABLE = 1146;

    private final Address address;
    private final SqlConnection sql;
    private final Map<String, String> variables;
    private String statusStatement = "SHOW MASTER STATUS";

    private DatabaseServer(Source source, Address address) throws SQLException {
        this.address = address;
        sql = new SqlConnection(source, address);
        try {
            variables = sql.pairs("SHOW GLOBAL VARIABLES");
        } catch (SQLException e) {
            sql.close();
            throw e;
        }
    }

    public static DatabaseServer connect(Source source) throws SQLException {
        return new DatabaseServer(source, source.url().hosts().get(0));
    }

    public Address address() {
        return address;
    }

    public SqlConnection sql() {
        return sql;
    }

    /** A global variable, or empty text if this server has none of that name. */
    public String variable(String name) {
        return variables.getOrDefault(name, "");
    }

    public boolean isMariaDb() {
        return variable("version").contains("MariaDB");
    }

    public boolean usesGtids() {
        return isMariaDb() || variable("gtid_mode").equals("ON");
    }

    /** Whether table names are compared without regard to case. */
    public boolean foldsNames() {
        return !variable("lower_case_table_names").equals("0");
    }

    public boolean isEncrypted() throws SQLException {
        return !sql.pairs("SHOW SESSION STATUS LIKE 'Ssl_cipher'")
                .getOrDefault("ssl_cipher", "")
                .isEmpty();
    }

    /** The end of the binlog. */
    public Position head() throws SQLException {
        List<String> status = binlogStatus();
        String gtids = null;
        if (usesGtids()) {
            gtids = isMariaDb()
                    ? sql.value("SELECT @@gtid_binlog_pos")
                    : status.get(4).replace("\n", "");
        }
        return new Position(identity(), status.get(0), Long.parseLong(status.get(1)), gtids);
    }

    public String identity() {
        return variable(isMariaDb() ? "server_id" : "server_uuid");
    }

    private synchronized List<String> binlogStatus() throws SQLException {
        List<List<String>> rows;
        try {
            rows = sql.rows(statusStatement);
        } catch (SQLException e) {
            if (e.getErrorCode() != SYNTAX_ERROR) {
                throw e;
            }
            statusStatement = "SHOW BINARY LOG STATUS"; // its name since MySQL 8.4
            rows = sql.rows(statusStatement);
        }
        if (rows.isEmpty()) {
            throw new SQLException("the binlog is off");
        }
        return rows.get(0);
    }

    /** The table's columns in order, or none if there is no such table. */
    public List<Column> columns(TableName table) throws SQLException {
        try {
            return sql.rows("SHOW FULL COLUMNS FROM " + table.quoted()).stream()
                    .map(row -> new Column(row.get(0), row.get(1), row.get(2).isEmpty() ? null : row.get(2)))
                    .toList();
        } catch (SQLException e) {
            if (e.getErrorCode() == NO_SUCH_TABLE || e.getErrorCode() == NO_SUCH_SCHEMA) {
                return List.of();
            }
            throw e;
        }
    }

    /** A CREATE TABLE, of columns alone, for each of the tables that exists. */
    public List<Ddl> define(Collection<TableName> tables) throws SQLException {
        List<Ddl> definitions = new ArrayList<>();
        for (TableName table : tables) {
            String columns = columns(table).stream().map(Column::definition).collect(Collectors.joining(", "));
            if (!columns.isEmpty()) {
                definitions.add(new Ddl(table.schema(), "CREATE TABLE " + table.quoted() + " (" + columns + ")"));
            }
        }
        return List.copyOf(definitions);
    }

    @Override
    public void close() throws SQLException {
        sql.close();
    }
}
