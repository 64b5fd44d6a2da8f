package dev.lookaside.devkit;

import dev.lookaside.devkit.process.Commands;
import dev.lookaside.devkit.process.Program;
import java.nio.file.Path;
import java.util.List;

final class MariaDbDistribution implements Distribution {
    private final String server = Program.MARIADB_SERVER.require();

    @Override
    public String id() {
        return "mariadb-"
                + Integer.toHexString(
                        Commands.run(server, "--no-defaults", "--version").hashCode());
    }

    @Override
    public void initialise(Path data) {
        // At start-up MariaDB deletes the temporary tables that it finds, even those of another server.
        Commands.run(Distribution.commandOf(
                Program.MARIADB_INSTALL.require(), data, "--skip-test-db", "--skip-name-resolve", "--tmpdir=" + data));
    }

    @Override
    public List<String> command(Path data) {
        return Distribution.commandOf(
                server, data, "--binlog-annotate-row-events=ON", "--character-set-server=utf8mb4");
    }
}
