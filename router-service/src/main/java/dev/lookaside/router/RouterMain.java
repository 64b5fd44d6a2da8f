package dev.lookaside.router;

import dev.lookaside.router.config.Config;
import dev.lookaside.router.config.ConfigSource;
import dev.lookaside.router.config.Wiring;
import dev.lookaside.router.config.json.ConfigException;
import dev.lookaside.router.core.Settings;
import picocli.CommandLine;

/** Starts the router. Whatever keeps it from starting is told in one line. */
public final class RouterMain {
    private static final int BAD_CONFIG = 1;
    private static final int BAD_USAGE = 2;

    private RouterMain() {}

    public static void main(String[] arguments) throws InterruptedException {
        Flags flags = new Flags();
        CommandLine commandLine = new CommandLine(flags).setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
        try {
            commandLine.parseArgs(arguments);
            if (flags.help) {
                commandLine.usage(System.out);
            } else if (flags.validateOnly) {
                validate(flags.settings());
            } else {
                Lifecycle.run(flags);
            }
        } catch (CommandLine.ParameterException e) {
            exit(BAD_USAGE, e.getMessage() + " (see --help)");
        } catch (ConfigException e) {
            exit(BAD_CONFIG, String.valueOf(e.getMessage()));
        }
    }

    private static void validate(Settings settings) {
        ConfigSource source = settings.source();
        Config config = Config.parse(source.name(), source.read(), settings.defaults(), Wiring.NONE);
        config.warnings().forEach(warning -> System.err.println("router: warning: " + warning));
        System.out.println(source.name() + " is valid");
    }

    private static void exit(int status, String message) {
        System.err.println("router: " + message);
        System.exit(status);
    }
}
