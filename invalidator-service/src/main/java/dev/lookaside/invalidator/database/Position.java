package dev.lookaside.invalidator.database;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A place in a binlog. Its file and offset mean something only on the server that wrote them; its GTIDs mean the same
 * on every server that replicates the same data.
 *
 * @param gtids every transaction up to this place, or null if the server does not use GTIDs
 */
public record Position(
        String server, String file, long offset, @Nullable String gtids) {
    public Position {
        Objects.requireNonNull(server, "server");
        Objects.requireNonNull(file, "file");
    }

    /** Whether this is at or past another place in the same server's binlog. */
    public boolean reaches(Position other) {
        return file.equals(other.file) ? offset >= other.offset : sequenceOf(file) > sequenceOf(other.file);
    }

    static long sequenceOf(String file) {
        return Long.parseLong(file.substring(file.lastIndexOf('.') + 1));
    }

    @Override
    public String toString() {
        return file + ":" + offset + (gtids == null || gtids.isEmpty() ? "" : " (GTIDs " + gtids + ")");
    }
}
