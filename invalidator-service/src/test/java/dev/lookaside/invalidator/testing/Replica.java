package dev.lookaside.invalidator.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.devkit.Database;
import dev.lookaside.devkit.Flavor;
import dev.lookaside.devkit.Server;
import dev.lookaside.devkit.Site;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** Makes one server replicate another, and promotes it. */
public final class Replica {
    private Replica() {}

    /** Starts a read-only server that replicates all of the master's binlog. */
    public static Database of(Database master) {
        Database replica =
                Server.started(new Database(Site.scratch("replica"), master.flavor(), master.password(), List.of()));
        replica.execute(
                "",
                "SET GLOBAL read_only = ON",
                "CHANGE MASTER TO MASTER_HOST='127.0.0.1', MASTER_PORT=%d, MASTER_USER='%s', MASTER_PASSWORD='%s', %s"
                        .formatted(
                                master.port(),
                                master.user(),
                                master.password(),
                                master.flavor() == Flavor.MARIADB
                                        ? "MASTER_USE_GTID = slave_pos"
                                        : "MASTER_AUTO_POSITION = 1"),
                "START SLAVE");
        return replica;
    }

    /** Waits until the replica has all that the master has committed. */
    public static void awaitCatchUp(Database master, Database replica) {
        String gtids = master.flavor() == Flavor.MARIADB ? "SELECT @@gtid_binlog_pos" : "SELECT @@global.gtid_executed";
        Eventually.check(() -> assertThat(value(replica, gtids)).isEqualTo(value(master, gtids)));
    }

    public static void promote(Database replica) {
        replica.execute("", "STOP SLAVE", "RESET SLAVE ALL", "SET GLOBAL read_only = OFF");
    }

    private static String value(Database server, String query) throws SQLException {
        try (Connection connection = server.connect();
                ResultSet result = connection.createStatement().executeQuery(query)) {
            result.next();
            return result.getString(1);
        }
    }
}
