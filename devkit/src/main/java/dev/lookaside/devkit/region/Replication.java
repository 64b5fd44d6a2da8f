package dev.lookaside.devkit.region;

import dev.lookaside.devkit.Database;
import dev.lookaside.devkit.Flavor;
import dev.lookaside.devkit.Ports;
import dev.lookaside.devkit.process.DevkitException;
import dev.lookaside.devkit.process.Waiting;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Steers one replica, by GTID. The statements are spelled as MariaDB and MySQL 8.0 both accept them. */
public record Replication(Database master, Database replica) {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** Starts, or resumes, without lag. An empty replica reads the master's binlog from its beginning. */
    public void start() {
        start(master.port());
    }

    /** Starts through another port, such as that of a {@link Relay} to the master. */
    public void start(int port) {
        String change =
                "CHANGE MASTER TO MASTER_HOST = '%s', MASTER_PORT = %d, MASTER_USER = '%s', MASTER_PASSWORD = '%s',"
                        + " MASTER_CONNECT_RETRY = 1, MASTER_DELAY = 0, %s";
        String byGtid = isMariaDb() ? "MASTER_USE_GTID = slave_pos" : "MASTER_AUTO_POSITION = 1";
        replica.execute(
                "",
                "STOP SLAVE",
                change.formatted(Ports.HOST, port, master.user(), master.password(), byGtid),
                "SET GLOBAL read_only = ON",
                "START SLAVE");
    }

    /** Makes the replica apply each transaction this long after the master did. */
    public void setLag(int seconds) {
        replica.execute("", "STOP SLAVE", "CHANGE MASTER TO MASTER_DELAY = " + seconds, "START SLAVE");
    }

    /** Waits until the replica shows all that the master has committed by now. */
    public void awaitCaughtUp() {
        String position = ask(master, isMariaDb() ? "SELECT @@gtid_binlog_pos" : "SELECT @@global.gtid_executed", null);
        if (!awaitApplied(position)) {
            throw new DevkitException(replica.site().name() + " did not catch up with "
                    + master.site().name() + ": " + status("Last_IO_Error") + " " + status("Last_SQL_Error"));
        }
    }

    /**
     * Makes the replica a master. It first applies what it has received, except that a lag stands for a slow network:
     * what it holds back has not arrived. Doing this twice is harmless.
     */
    public void promote() {
        if (status("SQL_Delay").equals("0") && status("Slave_SQL_Running").equals("Yes")) {
            replica.execute("", "STOP SLAVE IO_THREAD");
            if (!Waiting.until(PATIENCE, () -> status("Slave_SQL_Running_State").contains("has read all relay log"))) {
                throw new DevkitException(
                        replica.site().name() + " did not apply its relay log: " + status("Last_SQL_Error"));
            }
        }
        replica.execute("", "STOP SLAVE", "RESET SLAVE ALL", "SET GLOBAL read_only = OFF");
    }

    private boolean awaitApplied(String position) {
        String function = isMariaDb() ? "MASTER_GTID_WAIT" : "WAIT_FOR_EXECUTED_GTID_SET";
        String query = "SELECT %s('%s', %d)".formatted(function, position, PATIENCE.toSeconds());
        return ask(replica, query, null).equals("0");
    }

    private boolean isMariaDb() {
        return replica.flavor() == Flavor.MARIADB;
    }

    private String status(String column) {
        return ask(replica, "SHOW SLAVE STATUS", column);
    }

    /** The named column of the first row, or else its first. Empty if there is no row. */
    private static String ask(Database database, String query, @Nullable String column) {
        try (Connection connection = database.connect();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(query)) {
            return rows.next() ? String.valueOf(rows.getString(column == null ? 1 : rows.findColumn(column))) : "";
        } catch (SQLException e) {
            throw new DevkitException("A query failed on " + database.site().name(), e);
        }
    }
}
