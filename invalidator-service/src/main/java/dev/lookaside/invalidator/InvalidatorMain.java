package dev.lookaside.invalidator;

import dev.lookaside.invalidator.config.Settings;
import dev.lookaside.invalidator.config.SettingsFile;
import dev.lookaside.invalidator.config.StartupException;
import dev.lookaside.invalidator.stream.Causes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of {@code bin/invalidator}. */
@Command(
        name = "invalidator",
        description = "Tails the binlog of MySQL or MariaDB and deletes the affected keys in every cluster.",
        sortOptions = false)
public final class InvalidatorMain implements Callable<Integer> {
    private static final int FAILED = 1;
    private static final int MISUSED = 2;

    @Option(names = "--config", required = true, paramLabel = "FILE", description = "The YAML config file.")
    private String config = "";

    @Option(names = "--admin-port", paramLabel = "N", description = "Health and metrics (default: ${DEFAULT-VALUE}).")
    private int adminPort = 5090;

    @Option(names = "--admin-address", paramLabel = "HOST", description = "Where to listen (default: loopback).")
    private InetAddress adminAddress = InetAddress.getLoopbackAddress();

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this text.")
    @SuppressWarnings("UnusedVariable") // picocli reads it
    private boolean help;

    public static void main(String[] arguments) {
        int status = commandLine().execute(arguments);
        if (status != 0) {
            System.exit(status);
        }
    }

    /** Every mistake that the operator can fix is one line on its error stream. */
    static CommandLine commandLine() {
        CommandLine line = new CommandLine(new InvalidatorMain());
        line.setParameterExceptionHandler((e, arguments) -> {
            line.getErr().println("invalidator: " + e.getMessage() + " (see --help)");
            return MISUSED;
        });
        line.setExecutionExceptionHandler((e, command, parsed) -> {
            line.getErr().println("invalidator: " + Causes.of(e));
            return FAILED;
        });
        return line;
    }

    @Override
    public Integer call() {
        Path file = Path.of(config.replaceFirst("^file:", ""));
        Settings settings = SettingsFile.read(file);
        requireAdminPort();
        AdminApplication.start(settings, file, adminAddress, adminPort);
        return 0;
    }

    private void requireAdminPort() {
        try {
            new ServerSocket(adminPort, 1, adminAddress).close();
        } catch (IOException | IllegalArgumentException e) {
            throw new StartupException("--admin-port: cannot listen on " + adminAddress.getHostAddress() + ":"
                    + adminPort + ": " + e.getMessage());
        }
    }
}
