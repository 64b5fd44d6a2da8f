package dev.lookaside.router.route;

import dev.lookaside.protocol.Command;
import dev.lookaside.protocol.Key;
import java.util.function.Consumer;

/** A leaf that is a server, and so holds values. */
public interface Owner extends Route {
    /**
     * Whether a server that misses the command is left with an old value. A fill changes nothing in the database, so
     * after one, whatever the server holds is as good as it was.
     */
    static boolean isOutdatedBy(Command command) {
        return command.isWrite() && command != Command.LEASE_SET;
    }

    /**
     * Sees to it that the key is deleted at the holder before this server is used again. The callback hears, on the
     * calling event loop, whether that will also hold after a crash.
     */
    void deleteBeforeUse(Owner holder, Key key, Consumer<Boolean> onDisk);
}
