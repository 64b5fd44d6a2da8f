package dev.lookaside.router.config;

import dev.lookaside.router.config.json.ConfigException;
import dev.lookaside.router.config.json.ConfigFiles;
import java.nio.file.Path;

/** Where the config comes from: {@code file:PATH}, or the JSON itself. */
public record ConfigSource(String argument) {
    private static final String FILE = "file:";

    public boolean isFile() {
        return argument.startsWith(FILE);
    }

    /** What messages call the config. */
    public String name() {
        return isFile() ? argument.substring(FILE.length()) : "--config";
    }

    /** The config's text as it is now. */
    public String read() {
        if (isFile()) {
            return ConfigFiles.text(Path.of(name()));
        }
        if (!argument.contains("{")) {
            throw new ConfigException("--config: expected file:PATH or a JSON object; try --config file:" + argument);
        }
        return argument;
    }
}
