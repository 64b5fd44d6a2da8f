package dev.lookaside.invalidator.binlog;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.shyiko.mysql.binlog.event.Event;
import com.github.shyiko.mysql.binlog.event.EventData;
import com.github.shyiko.mysql.binlog.event.EventHeaderV4;
import com.github.shyiko.mysql.binlog.event.EventType;
import com.github.shyiko.mysql.binlog.event.deserialization.EventDeserializer;
import com.github.shyiko.mysql.binlog.event.deserialization.EventHeaderV4Deserializer;
import com.github.shyiko.mysql.binlog.io.ByteArrayInputStream;
import dev.lookaside.invalidator.database.TableName;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;

/** One binlog event as bytes. Decoding is optional, so the rows of tables without rules cost next to nothing. */
final class RawEvent {
    static final int HEADER_LENGTH = 19;

    private static final int IGNORABLE_FLAG = 0x80;
    private static final int MARIADB_START_ENCRYPTION = 164;
    private static final int TABLE_ID_LENGTH = 6;
    private static final int FLAGS_LENGTH = 2;

    private final byte[] bytes;
    private final EventHeaderV4 header;
    private final EventDeserializer decoder;

    private RawEvent(byte[] bytes, EventHeaderV4 header, EventDeserializer decoder) {
        this.bytes = bytes;
        this.header = header;
        this.decoder = decoder;
    }

    static RawEvent read(ByteArrayInputStream input, EventDeserializer decoder) throws IOException {
        byte[] start = input.read(HEADER_LENGTH);
        EventHeaderV4 header = headerOf(start);
        byte[] bytes = Arrays.copyOf(start, Math.toIntExact(header.getEventLength()));
        input.fill(bytes, HEADER_LENGTH, bytes.length - HEADER_LENGTH);
        return header.getEventType() == EventType.UNKNOWN
                ? uncompressed(Compression.undo(bytes), decoder)
                : new RawEvent(bytes, header, decoder);
    }

    private static RawEvent uncompressed(byte[] bytes, EventDeserializer decoder) throws IOException {
        return new RawEvent(bytes, headerOf(bytes), decoder);
    }

    private static EventHeaderV4 headerOf(byte[] bytes) throws IOException {
        return new EventHeaderV4Deserializer().deserialize(new ByteArrayInputStream(bytes));
    }

    /** The type as the server numbers it. */
    int typeNumber() {
        return Byte.toUnsignedInt(bytes[4]);
    }

    /** Whether a reader that does not know the event's type may pass over it. */
    boolean isIgnorable() {
        return (header.getFlags() & IGNORABLE_FLAG) != 0 || typeNumber() == MARIADB_START_ENCRYPTION;
    }

    EventType type() {
        return header.getEventType();
    }

    EventHeaderV4 header() {
        return header;
    }

    /** The number by which a table map or a rows event refers to its table. */
    long tableId() throws IOException {
        return body().readLong(TABLE_ID_LENGTH);
    }

    /** The table that a table map names. */
    TableName table() throws IOException {
        ByteArrayInputStream body = body();
        body.read(TABLE_ID_LENGTH + FLAGS_LENGTH);
        String schema = body.readString(body.read());
        body.read();
        return new TableName(schema, body.readString(body.read()));
    }

    Event decode() throws IOException {
        return decoder.nextEvent(new Utf8Input(bytes));
    }

    <T extends EventData> T data(Class<T> type) throws IOException {
        return type.cast(decode().getData());
    }

    /** A stand-in that Debezium ignores. */
    Event hide() {
        EventHeaderV4 ignorable = new EventHeaderV4();
        ignorable.setEventType(EventType.IGNORABLE);
        ignorable.setTimestamp(header.getTimestamp());
        return new Event(ignorable, null);
    }

    private ByteArrayInputStream body() throws IOException {
        ByteArrayInputStream body = new Utf8Input(bytes);
        body.read(HEADER_LENGTH);
        return body;
    }

    /** The library would read statements and names in the platform's charset. */
    private static final class Utf8Input extends ByteArrayInputStream {
        Utf8Input(byte[] bytes) {
            super(bytes);
        }

        @Override
        public String readString(int length) throws IOException {
            return new String(read(length), UTF_8);
        }

        @Override
        public String readZeroTerminatedString() throws IOException {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            for (int next = read(); next != 0; next = read()) {
                text.write(next);
            }
            return text.toString(UTF_8);
        }
    }
}
