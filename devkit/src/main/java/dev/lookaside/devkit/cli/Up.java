package dev.lookaside.devkit.cli;

import static java.util.stream.Collectors.joining;

import dev.lookaside.devkit.Database;
import dev.lookaside.devkit.Flavor;
import dev.lookaside.devkit.process.DevkitException;
import dev.lookaside.devkit.process.Folders;
import dev.lookaside.devkit.process.ProcessIdentity;
import dev.lookaside.devkit.process.Program;
import dev.lookaside.devkit.region.Kind;
import dev.lookaside.devkit.region.Node;
import dev.lookaside.devkit.region.Region;
import dev.lookaside.devkit.region.Topology;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "up", description = "Starts the region, waits until it is healthy and prints its addresses.")
final class Up implements Runnable {
    @Mixin
    RegionFolder folder = new RegionFolder();

    @Mixin
    PortChoice ports = new PortChoice();

    @Override
    public void run() {
        List.of(Program.MEMCACHED, Program.MARIADB_SERVER, Program.REDIS).forEach(Program::require);
        folder.exclusively(this::start);
    }

    private void start() {
        if (!folder.members().isEmpty()) {
            throw new DevkitException("A region is already running in " + folder.path() + ". See `"
                    + folder.command("status") + "`, or stop it with `" + folder.command("down") + "`.");
        }
        Topology topology = ports.place(Topology::oneRegion);
        Region region = Region.start(topology, folder.path(), Flavor.MARIADB, Up::announce);
        List<Member> members = topology.nodes().stream()
                .map(node ->
                        new Member(node, ProcessIdentity.of(region.server(node).pid())))
                .toList();
        Database database = region.database();
        Folders.write(
                folder.consoleOptions(),
                "[client]\nuser=" + database.user() + "\npassword=" + database.password() + "\n");
        folder.record(members);
        // Until this line, the servers end with this JVM, whatever ends it.
        topology.nodes().forEach(node -> region.server(node).detach());
        welcome(members);
    }

    private static void announce(List<Node> stage) {
        String kinds =
                stage.stream().map(node -> node.kind().toString()).distinct().collect(joining(", "));
        System.err.println("Starting " + kinds);
    }

    private void welcome(List<Member> members) {
        System.out.printf("%n%s%n", Status.table(members));
        members.stream()
                .map(Member::node)
                .filter(node -> node.kind() == Kind.FRONTEND)
                .forEach(node -> System.out.printf(
                        "Demo, %s cluster %s:  http://%s/users/1%n", node.region(), node.cluster(), node.address()));
        System.out.printf(
                "%nEdit a row:  %s \"UPDATE profiles SET bio = 'hello' WHERE user_id = 1\"%n", folder.command("sql"));
        System.out.printf("Stop:        %s%nLogs:        %s/*/log%n", folder.command("down"), folder.path());
    }
}
