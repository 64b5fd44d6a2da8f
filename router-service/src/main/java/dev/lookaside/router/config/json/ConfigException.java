package dev.lookaside.router.config.json;

/** A config or a flag cannot be used. The message is one line that names the place and the cause. */
public final class ConfigException extends RuntimeException {
    public ConfigException(String message) {
        super(message.replaceAll("\\p{Cntrl}", " "));
    }
}
