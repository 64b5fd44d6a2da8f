package dev.lookaside.router.spool;

import dev.lookaside.protocol.Key;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * The bytes of a backlog's file, big-endian.
 *
 * <pre>
 * header   "LKSP", version (1 byte), state (1 byte: 'K' keys follow, 'F' flush), creation in epoch millis (8 bytes)
 * record   key length (1 byte), key, CRC-32C of both (4 bytes)
 * </pre>
 *
 * Whatever else is found, a later version too, reads as "flush", which is safe for any content.
 */
final class SpoolFormat {
    static final int HEADER_BYTES = 14;
    static final int STATE_OFFSET = 5;
    static final byte FLUSH = 'F';
    static final int MAX_RECORD_BYTES = 1 + Key.MAX_LENGTH + Integer.BYTES;

    private static final int MAGIC = 0x4C4B5350;
    private static final byte VERSION = 1;
    private static final byte KEYS = 'K';

    private SpoolFormat() {}

    static ByteBuffer header(Instant created) {
        return ByteBuffer.allocate(HEADER_BYTES)
                .putInt(MAGIC)
                .put(VERSION)
                .put(KEYS)
                .putLong(created.toEpochMilli())
                .flip();
    }

    /** When the file was created. Throws unless its records tell all that is owed. */
    static Instant readHeader(ByteBuffer in) throws IOException {
        if (in.remaining() < HEADER_BYTES || in.getInt() != MAGIC) {
            throw new IOException("its header is damaged");
        }
        if (in.get() != VERSION) {
            throw new IOException("its format is of another release");
        }
        if (in.get() != KEYS) {
            throw new IOException("it was given up earlier");
        }
        return Instant.ofEpochMilli(in.getLong());
    }

    static ByteBuffer records(List<Key> keys) {
        int bytes = keys.stream()
                .mapToInt(key -> 1 + key.bytes().length + Integer.BYTES)
                .sum();
        ByteBuffer out = ByteBuffer.allocate(bytes);
        for (Key key : keys) {
            out.put((byte) key.bytes().length).put(key.bytes()).putInt(checksum(key.bytes()));
        }
        return out.flip();
    }

    static Key readRecord(ByteBuffer in) throws IOException {
        int length = in.hasRemaining() ? Byte.toUnsignedInt(in.get()) : 0;
        if (length == 0 || length > Key.MAX_LENGTH || in.remaining() < length + Integer.BYTES) {
            throw new IOException("a record is torn");
        }
        byte[] key = new byte[length];
        in.get(key);
        if (in.getInt() != checksum(key)) {
            throw new IOException("a record fails its checksum");
        }
        return Key.ofAnyBytes(key);
    }

    private static int checksum(byte[] key) {
        CRC32C crc = new CRC32C();
        crc.update(key.length);
        crc.update(key);
        return (int) crc.getValue();
    }
}
