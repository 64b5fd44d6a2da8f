package dev.lookaside.router.testing;

import dev.lookaside.devkit.Memcached;
import dev.lookaside.devkit.Server;
import dev.lookaside.devkit.Site;
import dev.lookaside.devkit.process.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** Any server that a command line starts. It is ready once it accepts a connection. */
public final class Custom extends Server {
    private final Function<Site, List<String>> command;

    private Custom(String name, Function<Site, List<String>> command) {
        super(Site.scratch(name));
        this.command = command;
    }

    public static Custom start(String name, Function<Site, List<String>> command) {
        return started(new Custom(name, command));
    }

    /** A memcached that would not answer a plain client. */
    public static Custom memcached(String... arguments) {
        return start(
                "memcached", site -> Memcached.command(Program.MEMCACHED.require(), site.port(), List.of(arguments)));
    }

    /** A memcached that listens only on {@link #socket()}. */
    public static Custom unixMemcached() {
        return start(
                "memcached",
                site -> Memcached.command(
                        Program.MEMCACHED.require(),
                        0,
                        List.of("-s", site.folder().resolve("s").toString())));
    }

    public Path socket() {
        return site().folder().resolve("s");
    }

    @Override
    protected List<String> prepare() {
        return command.apply(site());
    }

    @Override
    protected boolean isReady() {
        return Files.exists(socket()) || answers("", "");
    }
}
