package dev.lookaside.router;

import dev.lookaside.router.spool.SpoolSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags on how the router meets faults and change. */
final class FaultFlags {
    @Option(
            names = {"-a", "--async-dir"},
            paramLabel = "DIR",
            description =
                    "The delete spool's folder. Default: lookaside/spool-PORT in $XDG_STATE_HOME or ~/.local/state.")
    @Nullable
    Path asyncDir;

    @Option(
            names = "--spool-limit-mb",
            paramLabel = "MB",
            description = "The deletes kept for one server. Past that, the server is flushed when it returns.")
    int spoolLimitMegabytes = 64;

    @Option(
            names = "--shutdown-grace",
            paramLabel = "MS",
            description = "How long to go on serving after SIGTERM has failed readiness.")
    int shutdownGraceMillis;

    @Option(names = "--disable-reload-configs", description = "Do not watch the config file.")
    boolean reloadDisabled;

    SpoolSettings spool(List<Integer> ports) {
        long maxBytes = (long) Flags.within("--spool-limit-mb", spoolLimitMegabytes, 1, 1 << 20) << 20;
        if (asyncDir != null) {
            return new SpoolSettings(asyncDir, maxBytes);
        }
        String state = System.getenv("XDG_STATE_HOME");
        Path home = state == null || state.isEmpty()
                ? Path.of(System.getProperty("user.home"), ".local", "state")
                : Path.of(state);
        return new SpoolSettings(home.resolve("lookaside/spool-" + (ports.isEmpty() ? 0 : ports.get(0))), maxBytes);
    }

    Duration shutdownGrace() {
        return Duration.ofMillis(Flags.within("--shutdown-grace", shutdownGraceMillis, 0, 600_000));
    }
}
