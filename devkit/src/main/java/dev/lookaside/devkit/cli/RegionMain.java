package dev.lookaside.devkit.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code bin/region}. */
@Command(
        name = "bin/region",
        description = "Runs a whole region on this machine, as local processes that listen on loopback.",
        subcommands = {Up.class, Down.class, Status.class, Sql.class})
public final class RegionMain {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private RegionMain() {}

    public static void main(String[] arguments) {
        System.exit(Console.run(new RegionMain(), arguments));
    }
}
