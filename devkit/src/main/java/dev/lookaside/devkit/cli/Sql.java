package dev.lookaside.devkit.cli;

import dev.lookaside.devkit.Frontend;
import dev.lookaside.devkit.Ports;
import dev.lookaside.devkit.process.DevkitException;
import dev.lookaside.devkit.process.Program;
import dev.lookaside.devkit.region.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "sql", description = "Opens a SQL console on the demo's database, or runs the given statements.")
final class Sql implements Callable<Integer> {
    @Mixin
    RegionFolder folder = new RegionFolder();

    @Parameters(arity = "0..1", paramLabel = "SQL", description = "Without it, statements come from standard input.")
    @Nullable
    String statements;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Member database = folder.members().stream()
                .filter(member -> member.node().kind() == Kind.DATABASE)
                .findFirst()
                .orElseThrow(() -> new DevkitException(
                        folder.nothingRunning() + " Start one with `" + folder.command("up") + "`."));
        List<String> command = new ArrayList<>(List.of(
                Program.MARIADB_CLIENT.require(),
                "--defaults-file=" + folder.consoleOptions(),
                "--host=" + Ports.HOST,
                "--port=" + database.node().port(),
                "--database=" + Frontend.SCHEMA,
                "--default-character-set=utf8mb4",
                // The client would otherwise strip the comments in which a statement names its keys.
                "--comments"));
        if (statements != null) {
            command.add("--execute=" + statements);
        }
        Process console = new ProcessBuilder(command).inheritIO().start();
        // Ctrl-C only cancels a query in the console, so it must not hand the terminal back to the shell.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> console.onExit().join()));
        return console.waitFor();
    }
}
