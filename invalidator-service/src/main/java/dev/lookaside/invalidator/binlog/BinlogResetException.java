package dev.lookaside.invalidator.binlog;

import java.io.IOException;

/** The server's file of the checkpoint's name is not the file that the checkpoint was taken in. */
public final class BinlogResetException extends IOException {
    BinlogResetException(String file) {
        super("the binlog was reset, and " + file + " is another file now");
    }
}
