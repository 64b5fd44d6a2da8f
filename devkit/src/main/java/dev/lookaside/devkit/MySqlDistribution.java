package dev.lookaside.devkit;

import dev.lookaside.devkit.process.Commands;
import dev.lookaside.devkit.process.DevkitException;
import dev.lookaside.devkit.process.Folders;
import dev.lookaside.devkit.process.Runner;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

final class MySqlDistribution implements Distribution {
    private static final String ID = "mysql-8.0.12";
    /** Debian 13 and Ubuntu 24.04 have this library under a name that the server does not look for. */
    private static final Path RENAMED_LIBAIO = Path.of("/usr/lib/x86_64-linux-gnu/libaio.so.1t64");

    private final Runner runner;
    private final String server;

    MySqlDistribution(Runner runner) {
        this.runner = runner;
        server = runner.equals(Runner.LOCAL)
                ? Folders.fillOnce(Folders.cache().resolve(ID), MySqlDistribution::unpack)
                        .resolve("bin/mysqld")
                        .toString()
                : "mysqld";
    }

    @Override
    public String id() {
        return "mysql-" + Distribution.versionOf(runner, server);
    }

    @Override
    public void initialise(Path data) {
        runner.run(
                Distribution.commandOf(
                        server, data, "--initialize-insecure", "--skip-ssl", "--innodb-use-native-aio=OFF"),
                data);
        // This file holds the server's UUID, which every copy of the folder must choose for itself.
        Folders.remove(data.resolve("auto.cnf"));
    }

    @Override
    public List<String> command(Path data) {
        return Distribution.commandOf(
                server,
                data,
                "--gtid-mode=ON",
                "--enforce-gtid-consistency=ON",
                "--binlog-rows-query-log-events=ON",
                "--default-authentication-plugin=mysql_native_password",
                "--skip-ssl",
                "--mysqlx=OFF");
    }

    private static void unpack(Path folder) {
        String platform = System.getProperty("os.name").replace(' ', '_') + "-" + System.getProperty("os.arch");
        Path archive = folder.resolve("mysql.tar.gz");
        try (InputStream packed = MySqlDistribution.class.getResourceAsStream("/mysql-" + platform + ".tar.gz")) {
            if (packed == null) {
                throw new DevkitException("There is no MySQL for " + platform
                        + " on the class path. It comes with the tests, for x86-64 Linux and macOS.");
            }
            Files.copy(packed, archive);
            Commands.run("tar", "--no-same-owner", "-xzf", archive.toString(), "-C", folder.toString());
            Files.delete(archive);
            if (Files.exists(RENAMED_LIBAIO)) {
                Files.createSymbolicLink(folder.resolve("bin/libaio.so.1"), RENAMED_LIBAIO);
            }
        } catch (IOException e) {
            throw new DevkitException("Cannot unpack MySQL", e);
        }
    }
}
