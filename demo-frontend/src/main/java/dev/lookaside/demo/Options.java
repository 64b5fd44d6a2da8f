package dev.lookaside.demo;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of {@code bin/frontend}. */
@Command(
        name = "frontend",
        description = "Runs the demo site of one cluster. The database's password is read from DB_PASSWORD.",
        sortOptions = false,
        showDefaultValues = true)
final class Options {
    @Option(
            names = "--router",
            required = true,
            split = ",",
            paramLabel = "HOST:PORT",
            description = "The cluster's routers.")
    List<String> routers = new ArrayList<>();

    @Option(
            names = "--database",
            required = true,
            paramLabel = "JDBC_URL",
            description = "A schema for the site's tables.")
    String database = "";

    @Option(names = "--database-user", paramLabel = "USER", description = "The database's user.")
    String databaseUser = "root";

    @Option(names = "--cluster", paramLabel = "NAME", description = "The cluster's name, shown on each page.")
    String cluster = "a";

    @Option(names = "--port", paramLabel = "N", description = "The site's port.")
    int port = 8080;

    @Option(names = "--admin-port", paramLabel = "N", description = "The port for health and metrics.")
    int adminPort = 8081;

    @Option(names = "--listen-address", paramLabel = "ADDRESS", description = "Where both ports listen.")
    String listenAddress = "127.0.0.1";

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Shows this help.")
    boolean help;
}
