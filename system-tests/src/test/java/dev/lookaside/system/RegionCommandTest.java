package dev.lookaside.system;

import static dev.lookaside.system.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.devkit.Launchers;
import dev.lookaside.devkit.Memcached;
import dev.lookaside.devkit.Ports;
import dev.lookaside.devkit.Server;
import dev.lookaside.devkit.Site;
import dev.lookaside.devkit.process.Folders;
import dev.lookaside.devkit.process.ProcessIdentity;
import dev.lookaside.devkit.process.Reaper;
import dev.lookaside.system.Shell.Job;
import dev.lookaside.system.Shell.Outcome;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** {@code bin/region}, run as a user runs it. */
class RegionCommandTest {
    private static final int PORTS = 60;

    private final int basePort = Ports.freeBlock(PORTS);
    private final Shell shell = new Shell();
    private final Path folder = Reaper.scratchFolder("parent").resolve("my region");

    @AfterEach
    void stopWhatIsLeft() {
        region("down");
    }

    @Test
    void aRegionOutlivesUpAndKeepsItsDataThroughDown() {
        Outcome up = up().outcome();
        assertThat(up.status()).as(up.err()).isZero();
        List<JsonNode> members = status();
        assertThat(members)
                .allSatisfy(member -> assertThat(member.propertyNames())
                        .containsExactly("name", "kind", "region", "cluster", "port", "adminPort", "pid"))
                .extracting(member -> member.get("kind").asString())
                .contains("memcached", "gutter", "router", "database", "redis", "invalidator", "frontend");
        assertThat(up.out()).contains(site("a").url(), site("b").url());

        String password = Folders.read(folder.resolve("database-password"));
        assertThat(up.out() + shell.run("ps", "axww").out()).doesNotContain(password);

        assertThat(up().outcome()).satisfies(second -> assertFailed(second, "already running"));
        assertThat(status()).isEqualTo(members);

        DemoSite siteB = site("b");
        siteB.profile(1);
        assertThat(region("sql", "--shard", "0", "UPDATE profiles SET bio = 'from the console' WHERE user_id = 1")
                        .status())
                .isZero();
        eventually().untilAsserted(() -> assertThat(siteB.profile(1)).contains("from the console"));

        ProcessIdentity.of(member("gutter", "a").get("pid").asLong()).kill();
        eventually().until(() -> member("gutter", "a").get("pid").isNull());

        assertThat(region("down").status()).isZero();
        assertThat(portsInUse()).isEmpty();
        assertThat(status()).isEmpty();

        assertThat(up().outcome())
                .satisfies(again -> assertThat(again.status()).as(again.err()).isZero());
        assertThat(site("a").profile(1)).contains("from the console");
    }

    @Test
    void aPortInUseIsNamed() {
        try (Memcached squatter = Server.started(new Memcached(Site.scratch("squatter", basePort + 2)))) {
            assertFailed(up().outcome(), "Port " + squatter.port() + ", which east-b-frontend needs, is in use.");
            assertThat(portsInUse()).containsExactly(squatter.port());
        }
    }

    @Test
    void aMissingProgramIsNamedWithItsPackages() throws IOException {
        Path programs = Reaper.scratchFolder("programs");
        for (String entry : System.getenv("PATH").split(File.pathSeparator)) {
            File[] files = new File(entry).listFiles(file -> !file.getName().equals("memcached"));
            for (File file : files == null ? new File[0] : files) {
                if (!Files.exists(programs.resolve(file.getName()), LinkOption.NOFOLLOW_LINKS)) {
                    Files.createSymbolicLink(programs.resolve(file.getName()), file.toPath());
                }
            }
        }
        shell.with("PATH", programs.toString());

        assertFailed(up().outcome(), "`sudo apt-get install memcached` or `brew install memcached`");
    }

    @Test
    void aFailedStartQuotesTheLogAndLeavesNothingRunning() {
        shell.withProgram("redis-server", "echo out of luck; exit 3");

        assertFailed(up().outcome(), "east-redis exited with status 3", "out of luck");

        assertThat(portsInUse()).isEmpty();
        assertThat(status()).isEmpty();
    }

    @Test
    void anUpThatIsStartingShutsOthersOutAndLeavesNothingWhenKilled() {
        shell.withProgram("redis-server", "exec sleep 600");
        Job first = up();
        eventually().until(() -> Files.exists(folder.resolve("east-redis/log")));
        List<ProcessIdentity> children = first.process()
                .children()
                .map(child -> ProcessIdentity.of(child.pid()))
                .toList();

        assertFailed(up().outcome(), "already starting");
        first.process().destroyForcibly();

        assertThat(children).hasSizeGreaterThan(6);
        eventually().until(() -> children.stream().noneMatch(ProcessIdentity::running));
    }

    @Test
    void downSparesAStrangerWhoHasTheIdOfOneOfItsProcesses() {
        try (Memcached ours = Memcached.start();
                Memcached stranger = Memcached.start()) {
            String member = """
                    {"node": {"name": "m", "kind": "memcached", "region": "east", "port": 1},
                     "process": {"pid": %d, "started": "%s"}}""";
            Folders.write(
                    folder.resolve("processes.json"),
                    "{\"version\": 1, \"members\": [%s, %s]}"
                            .formatted(
                                    member.formatted(
                                            ours.pid(),
                                            ProcessIdentity.of(ours.pid()).started()),
                                    member.formatted(stranger.pid(), "earlier")));

            assertThat(region("down").status()).isZero();

            assertThat(Ports.isFree(ours.port())).isTrue();
            assertThat(Ports.isFree(stranger.port())).isFalse();
        }
    }

    @Test
    void withoutARegionTheCommandsSaySo() {
        assertThat(region("status").out()).contains("No region is running");
        assertThat(region("down").out()).contains("No region is running");
        assertFailed(region("sql"), "bin/region up --dir '" + folder + "'");
        assertThat(folder).doesNotExist();

        Folders.write(folder.resolve("processes.json"), "{");
        assertFailed(region("status"), "Cannot read " + folder.resolve("processes.json"));
    }

    private static void assertFailed(Outcome outcome, String... causes) {
        assertThat(outcome.err()).contains(causes).doesNotContain("\tat ");
        assertThat(outcome.status()).isOne();
    }

    private List<Integer> portsInUse() {
        return IntStream.range(basePort, basePort + PORTS)
                .filter(port -> !Ports.isFree(port))
                .boxed()
                .toList();
    }

    private DemoSite site(String cluster) {
        return new DemoSite(
                "http://" + Ports.HOST + ":" + member("frontend", cluster).get("port"));
    }

    private JsonNode member(String kind, String cluster) {
        return status().stream()
                .filter(member -> member.get("kind").asString().equals(kind))
                .filter(member -> member.get("cluster").asString().equals(cluster))
                .findFirst()
                .orElseThrow();
    }

    private List<JsonNode> status() {
        return JsonMapper.shared()
                .readTree(region("status", "--json").out())
                .valueStream()
                .toList();
    }

    private Job up() {
        return start("up", "--base-port", String.valueOf(basePort));
    }

    private Outcome region(String verb, String... arguments) {
        return start(verb, arguments).outcome();
    }

    private Job start(String verb, String... arguments) {
        List<String> command = new ArrayList<>(List.of(Launchers.path("region"), verb, "--dir", folder.toString()));
        command.addAll(List.of(arguments));
        return shell.start(command);
    }
}
