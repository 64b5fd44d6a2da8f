package dev.lookaside.devkit.cli;

import dev.lookaside.devkit.process.DevkitException;
import picocli.CommandLine;

/** Runs a picocli command so that a failure that the user can mend is a message and not a stack trace. */
public final class Console {
    private Console() {}

    /** Returns the exit status: 0, 1 for a failure, or 2 for bad arguments. */
    public static int run(Object command, String... arguments) {
        return new CommandLine(command)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100)
                .setExecutionExceptionHandler((failure, line, parsed) -> {
                    if (!(failure instanceof DevkitException)) {
                        throw failure;
                    }
                    line.getErr().println(failure.getMessage());
                    return 1;
                })
                .execute(arguments);
    }
}
