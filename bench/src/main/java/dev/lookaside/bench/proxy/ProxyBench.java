package dev.lookaside.bench.proxy;

import dev.lookaside.bench.load.LoadGenerator;
import dev.lookaside.bench.load.Workload;
import dev.lookaside.devkit.Memcached;
import dev.lookaside.devkit.Ports;
import dev.lookaside.devkit.Router;
import dev.lookaside.devkit.Server;
import dev.lookaside.devkit.Site;
import dev.lookaside.devkit.process.DevkitException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the workloads through each proxy in turn, over the same three memcached servers. */
@Command(
        name = "proxy",
        showDefaultValues = true,
        sortOptions = false,
        description = "Compares the router with twemproxy in keys per second of proxy CPU time.")
public final class ProxyBench implements Runnable {
    private static final int SERVERS = 3;
    private static final int WARM_UP_PASSES = 2;

    @Option(names = "--workloads", split = ",", paramLabel = "NAME", description = "Which workloads to run.")
    List<Workload> workloads = List.of(Workload.values());

    @Option(names = "--seconds", description = "The length of each run.")
    int seconds = 2;

    @Option(names = "--rounds", description = "How often each proxy runs each workload.")
    int rounds = 5;

    @Option(
            names = "--warm-up",
            paramLabel = "<seconds>",
            description = "Unmeasured time for each workload, for the JIT.")
    int warmUpSeconds = 8;

    @Option(names = "--memcached-proxy", paramLabel = "FILE", description = "Adds this memcached's built-in proxy.")
    @Nullable
    Path memcachedProxy;

    @Override
    public void run() {
        if (seconds < 1 || rounds < 1 || warmUpSeconds < 0) {
            throw new DevkitException("--seconds and --rounds must be at least 1, and --warm-up at least 0.");
        }
        if (memcachedProxy != null && !Files.isExecutable(memcachedProxy)) {
            throw new DevkitException("--memcached-proxy: " + memcachedProxy + " is not a program.");
        }
        List<Server> servers = new ArrayList<>();
        try (Pinning pinning = new Pinning()) {
            List<Memcached> pool = Stream.generate(() -> Memcached.start("-m", "512"))
                    .limit(SERVERS)
                    .toList();
            List<Server> proxies = proxiesOver(pool);
            servers.addAll(proxies);
            servers.addAll(pool);
            proxies.forEach(pinning::isolate);
            proxies.forEach(Server::restart);
            System.out.printf("%d rounds of %d s; %s%n", rounds, seconds, pinning.describe());
            compare(proxies);
        } finally {
            // SIGTERM, so that a profiler given in JAVA_OPTS can write its recording.
            servers.forEach(Server::stop);
        }
    }

    /** The first is the baseline and the second is ours. */
    private List<Server> proxiesOver(List<Memcached> pool) {
        String[] options = {"--num-proxies", "1", "--server-timeout", "10000"};
        Router router = new Router(Site.scratch("lookaside"), Ports.free(), Router.onePool(pool), options);
        List<Server> proxies = new ArrayList<>(List.of(new Twemproxy(pool), router));
        if (memcachedProxy != null) {
            proxies.add(new MemcachedProxy(memcachedProxy, pool));
        }
        return proxies;
    }

    private void compare(List<Server> proxies) {
        Map<Workload, LoadGenerator> loads = new EnumMap<>(Workload.class);
        workloads.forEach(workload -> loads.put(workload, new LoadGenerator(workload)));
        loads.values().forEach(load -> proxies.forEach(proxy -> load.fill(proxy.port())));
        // A new workload makes the JIT throw away some of its code, so all are seen once before the last pass.
        Duration pass = Duration.ofSeconds(warmUpSeconds).dividedBy(WARM_UP_PASSES);
        for (int i = 0; i < WARM_UP_PASSES; i++) {
            loads.values().forEach(load -> Sample.take(load, proxies.get(1), pass));
        }
        System.out.println(Report.HEADER);
        loads.forEach((workload, load) -> measure(workload, load, proxies));
    }

    private void measure(Workload workload, LoadGenerator load, List<Server> proxies) {
        List<List<Sample>> samples = Stream.<List<Sample>>generate(ArrayList::new)
                .limit(proxies.size())
                .toList();
        for (int round = 0; round < rounds; round++) {
            for (int turn = 0; turn < proxies.size(); turn++) {
                int proxy = (round + turn) % proxies.size();
                samples.get(proxy).add(Sample.take(load, proxies.get(proxy), Duration.ofSeconds(seconds)));
            }
        }
        for (int proxy = 0; proxy < proxies.size(); proxy++) {
            String name = proxies.get(proxy).site().name();
            System.out.println(Report.row(workload.toString(), name, samples.get(proxy), samples.get(0)));
        }
    }
}
