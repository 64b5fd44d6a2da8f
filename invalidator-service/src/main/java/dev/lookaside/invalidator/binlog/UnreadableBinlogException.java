package dev.lookaside.invalidator.binlog;

import com.github.shyiko.mysql.binlog.network.ServerException;
import java.io.IOException;
import java.util.regex.Pattern;
import org.springframework.core.NestedExceptionUtils;

/** The server sent its binlog, and it is the content that failed, so that a new connection will hardly help. */
public final class UnreadableBinlogException extends IOException {
    private static final Pattern DAMAGED =
            Pattern.compile("(?is).*(bogus data|binlog truncated|checksum|crc check|max_allowed_packet).*");

    private UnreadableBinlogException(Throwable cause) {
        super(cause);
    }

    /** The failure of an engine that had begun to stream, as this exception if it is not the connection's. */
    static IOException of(Throwable failure) {
        Throwable root = NestedExceptionUtils.getMostSpecificCause(failure);
        boolean damaged = root instanceof ServerException
                && DAMAGED.matcher(String.valueOf(root.getMessage())).matches();
        return damaged || root instanceof RuntimeException
                ? new UnreadableBinlogException(failure)
                : new IOException(failure);
    }
}
