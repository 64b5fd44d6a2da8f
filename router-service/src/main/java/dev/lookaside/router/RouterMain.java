package dev.lookaside.router;

import dev.lookaside.router.config.Config;
import dev.lookaside.router.config.ConfigSource;
import dev.lookaside.router.config.Wiring;
import dev.lookaside.router.config.json.ConfigException;
import dev.lookaside.router.core.Settings;
import dev.lookaside.router.core.Statistics;
import dev.lookaside.router.route.ErrorRoute;
import picocli.CommandLine;

/** Starts the router. Whatever keeps it from starting is told in one line. */
public final class RouterMain {
    private static final int BAD_CONFIG = 1;
    private static final int BAD_USAGE = 2;

    private RouterMain() {}

    public static void main(String[] arguments) throws InterruptedException {
        try {
            Flags flags = Flags.parse(arguments);
            flags.warnings.forEach(RouterMain::warn);
            if (flags.help) {
                CommandLine.usage(new Flags(), System.out);
            } else if (flags.version) {
                System.out.println(Statistics.ROUTER_VERSION);
            } else if (flags.validatesOnly()) {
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

    /** Reads the config, and connects nothing. */
    static Config check(Settings settings) {
        ConfigSource source = settings.source();
        // Some warnings compare where commands go, so the servers must be told apart.
        Wiring unconnected = (pool, index) -> new ErrorRoute(pool.name() + '#' + index);
        return Config.parse(source.name(), source.read(), settings.defaults(), unconnected);
    }

    private static void validate(Settings settings) {
        check(settings).warnings().forEach(RouterMain::warn);
        System.out.println(settings.source().name() + " is valid");
    }

    private static void warn(String warning) {
        System.err.println("router: warning: " + warning);
    }

    private static void exit(int status, String message) {
        System.err.println("router: " + message);
        System.exit(status);
    }
}
