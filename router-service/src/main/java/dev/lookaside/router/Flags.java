package dev.lookaside.router;

import dev.lookaside.router.config.Config;
import dev.lookaside.router.config.ConfigSource;
import dev.lookaside.router.config.json.ConfigException;
import dev.lookaside.router.core.Settings;
import dev.lookaside.router.session.Limits;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The router's command line. Flags that mcrouter has keep its names. */
@CommandLine.Command(
        name = "bin/router",
        description = "Routes memcached requests to pools of stock memcached, and adds leases.",
        sortOptions = false,
        showDefaultValues = true,
        usageHelpWidth = 110)
final class Flags {
    private static final long MEGABYTE = 1 << 20;

    @Option(names = "--config", paramLabel = "file:PATH", description = "The config: a file, or the JSON itself.")
    @Nullable
    String config;

    @Option(
            names = {"-p", "--port"},
            split = ",",
            paramLabel = "PORT",
            description = "Where clients connect.")
    List<Integer> ports = new ArrayList<>();

    @Option(
            names = "--listen-addresses",
            split = ",",
            paramLabel = "ADDRESS",
            defaultValue = "127.0.0.1",
            description = "Where to listen. The admin port uses the first.")
    List<String> listenAddresses = new ArrayList<>();

    @Option(
            names = "--admin-port",
            paramLabel = "PORT",
            description = "Where health, metrics and the admin API are served.")
    @Nullable
    Integer adminPort;

    @Option(
            names = {"-R", "--route-prefix"},
            paramLabel = "/REGION/CLUSTER/",
            description = "This router's own place.")
    String routePrefix = "/././";

    @Option(
            names = {"--num-proxies", "--proxy-threads"},
            paramLabel = "N",
            description = "Event loops for cache traffic.")
    int threads = 1;

    @Option(
            names = {"-t", "--server-timeout"},
            paramLabel = "MS",
            description = "How long a server may stay silent.")
    int serverTimeoutMillis = 1000;

    @CommandLine.Mixin
    FaultFlags faults = new FaultFlags();

    @Option(names = "--enable-flush-cmd", description = "Let flush_all empty every pool.")
    boolean flushEnabled;

    @Option(names = "--max-conns", paramLabel = "N", description = "The most clients at one time; 0 for no limit.")
    int maxConnections = 50_000;

    @Option(names = "--max-value-mb", paramLabel = "MB", description = "The largest value that a client may store.")
    int maxValueMegabytes = 32;

    @Option(
            names = "--client-window",
            paramLabel = "KEYS",
            description = "The keys that a new client may have outstanding.")
    int window = 100;

    @Option(
            names = "--memory-budget-mb",
            paramLabel = "MB",
            description = "What all clients together may make the router hold. Default: half the heap, at most 1024.")
    @Nullable
    Integer memoryBudgetMegabytes;

    @Option(names = "--validate-config", description = "Check the config and exit. Opens no connection.")
    boolean validateOnly;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    Settings settings() {
        if (config == null) {
            throw new ConfigException("--config is missing: give --config file:PATH");
        }
        long budget = memoryBudgetMegabytes == null
                ? Math.min(Runtime.getRuntime().maxMemory() / 2, 1024 * MEGABYTE)
                : within("--memory-budget-mb", memoryBudgetMegabytes, 1, 1 << 20) * MEGABYTE;
        Limits limits = new Limits(
                (int) (within("--max-value-mb", maxValueMegabytes, 1, 1024) * MEGABYTE),
                within("--max-conns", maxConnections, 0, Integer.MAX_VALUE) == 0 ? Integer.MAX_VALUE : maxConnections,
                within("--client-window", window, 1, 10_000),
                budget);
        Duration timeout = Duration.ofMillis(within("--server-timeout", serverTimeoutMillis, 1, 3_600_000));
        return new Settings(
                new ConfigSource(config),
                new Config.Defaults(timeout, checkedRoutePrefix()),
                within("--num-proxies", threads, 1, 256),
                limits,
                flushEnabled,
                faults.spool(ports));
    }

    List<InetSocketAddress> clientAddresses() {
        if (ports.isEmpty()) {
            throw new ConfigException("--port is missing: give the port on which clients connect");
        }
        return listenAddresses.stream()
                .flatMap(host -> ports.stream().map(port -> address(host, within("--port", port, 0, 65535))))
                .toList();
    }

    Optional<InetSocketAddress> adminAddress() {
        return Optional.ofNullable(adminPort)
                .map(port -> address(listenAddresses.get(0), within("--admin-port", port, 1, 65535)));
    }

    private String checkedRoutePrefix() {
        String prefix = routePrefix.endsWith("/") ? routePrefix : routePrefix + '/';
        if (!prefix.matches("/[^/*\\s]+/[^/*\\s]+/")) {
            throw new ConfigException("--route-prefix: \"" + routePrefix + "\" is not of the form /region/cluster/");
        }
        return prefix;
    }

    private static InetSocketAddress address(String host, int port) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw new ConfigException("--listen-addresses: \"" + host + "\" is neither an address nor a known name");
        }
        return address;
    }

    static int within(String flag, int value, int min, int max) {
        if (value < min || value > max) {
            throw new ConfigException(flag + ": expected a number from " + min + " to " + max + ", but found " + value);
        }
        return value;
    }
}
