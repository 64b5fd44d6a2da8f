package dev.lookaside.protocol;

import java.util.Optional;
import java.util.stream.Stream;

/** The commands that one connection can carry to a server. */
public enum Command {
    GET("get", Family.READ),
    GETS("gets", Family.READ),
    GAT("gat", Family.READ),
    GATS("gats", Family.READ),
    LEASE_GET("lease-get", Family.READ),
    SET("set", Family.STORE),
    ADD("add", Family.STORE),
    REPLACE("replace", Family.STORE),
    APPEND("append", Family.STORE),
    PREPEND("prepend", Family.STORE),
    CAS("cas", Family.STORE),
    LEASE_SET("lease-set", Family.STORE),
    INCR("incr", Family.ARITHMETIC),
    DECR("decr", Family.ARITHMETIC),
    TOUCH("touch", Family.TOUCH),
    DELETE("delete", Family.DELETE),
    META_GET("mg", Family.READ),
    META_SET("ms", Family.STORE),
    META_DELETE("md", Family.DELETE),
    META_ARITHMETIC("ma", Family.ARITHMETIC),
    META_DEBUG("me", Family.READ),
    META_NOOP("mn", Family.SERVER),
    FLUSH_ALL("flush_all", Family.SERVER),
    STATS("stats", Family.SERVER),
    VERSION("version", Family.SERVER);

    /** What a command does to its key. Commands of the {@code SERVER} family have none. */
    public enum Family {
        READ,
        STORE,
        ARITHMETIC,
        TOUCH,
        DELETE,
        SERVER
    }

    private final String verb;
    private final Family family;

    Command(String verb, Family family) {
        this.verb = verb;
        this.family = family;
    }

    /** The command of this name, if there is one and it takes a key. */
    public static Optional<Command> onKeyNamed(String verb) {
        return Stream.of(values())
                .filter(command -> command.family != Family.SERVER && command.verb.equals(verb))
                .findFirst();
    }

    public String verb() {
        return verb;
    }

    public Family family() {
        return family;
    }

    /** Whether the command takes a list of keys, and its reply is values and then {@code END}. */
    public boolean isRetrieval() {
        return family == Family.READ && !isMeta();
    }

    public boolean isMeta() {
        return verb.length() == 2;
    }

    /** Whether the command's purpose is to change its key. */
    public boolean isWrite() {
        return family != Family.READ && family != Family.SERVER;
    }
}
