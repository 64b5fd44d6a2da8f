package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.database.Binlogs;
import dev.lookaside.invalidator.database.DatabaseServer;
import dev.lookaside.invalidator.database.Position;
import dev.lookaside.invalidator.gap.Cause;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * How a checkpoint carries over to the server that is at hand now.
 *
 * @param position where to go on, or null if the changes since the checkpoint cannot be had
 * @param cause why keys may have been missed, or null if none were
 */
record Resumption(@Nullable Position position, @Nullable Cause cause, String reason) {
    static Resumption of(Position last, DatabaseServer server, boolean losslessFailover) throws SQLException {
        Binlogs binlogs = new Binlogs(server);
        boolean sameServer = last.server().equals(server.identity());
        String gtids = server.usesGtids() ? last.gtids() : null;
        if (gtids != null && !binlogs.hasRun(gtids)) {
            return lost(
                    sameServer ? Cause.HISTORY_LOST : Cause.FAILOVER,
                    server.address() + " lacks transactions that were read before " + last);
        } else if (sameServer && binlogs.holds(last)) {
            return at(last.withGtids(gtids == null ? server.head().gtids() : gtids));
        }
        boolean followable = gtids != null && !gtids.isEmpty() && binlogs.continuesFrom(gtids);
        Position next = gtids != null && followable ? Position.ofGtids(server.identity(), gtids) : null;
        if (!sameServer) {
            // A commit that readers saw may have died with the old server, without reaching us or its successor.
            return next != null && losslessFailover
                    ? at(next)
                    : new Resumption(
                            next,
                            Cause.FAILOVER,
                            server.address() + " is another server than before, and "
                                    + (followable ? "may lack the last commits" : "no GTIDs lead into its binlog"));
        } else if (!binlogs.hasPurged(last)) {
            return lost(Cause.HISTORY_LOST, "the binlog was reset or cut short before " + last);
        }
        return next != null ? at(next) : lost(Cause.BINLOG_PURGED, "the binlog after " + last + " has been purged");
    }

    static Resumption at(Position position) {
        return new Resumption(position, null, "");
    }

    static Resumption lost(Cause cause, String reason) {
        return new Resumption(null, cause, reason);
    }
}
