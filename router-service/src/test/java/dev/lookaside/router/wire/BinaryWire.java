package dev.lookaside.router.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.router.testing.Wire;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;

/** A raw client of the binary protocol. Keys, values and extras are text with one char for each byte. */
record BinaryWire(Wire wire) {
    static final int GET = 0x00;
    static final int SET = 0x01;
    static final int ADD = 0x02;
    static final int REPLACE = 0x03;
    static final int DELETE = 0x04;
    static final int INCREMENT = 0x05;
    static final int NOOP = 0x0a;
    static final int APPEND = 0x0e;
    static final String NO_FLAGS_OR_EXPIRY = "\0".repeat(8);

    record Response(int opcode, int status, int opaque, long cas, String extras, String key, String value) {
        /** Without what differs between servers: the CAS value, and the wording of an error. */
        Response comparable() {
            return new Response(opcode, status, opaque, Long.signum(cas), extras, key, status == 0 ? value : "");
        }
    }

    static String packet(int opcode, int opaque, long cas, String extras, String key, String value) {
        ByteBuffer header = ByteBuffer.allocate(24)
                .put((byte) 0x80)
                .put((byte) opcode)
                .putShort((short) key.length())
                .put((byte) extras.length())
                .put(new byte[3])
                .putInt(extras.length() + key.length() + value.length())
                .putInt(opaque)
                .putLong(cas);
        return text(header) + extras + key + value;
    }

    static String counting(long delta, long initial, int exptime) {
        return text(ByteBuffer.allocate(20).putLong(delta).putLong(initial).putInt(exptime));
    }

    static String text(ByteBuffer bytes) {
        return new String(bytes.array(), ISO_8859_1);
    }

    Response ask(int opcode, String extras, String key, String value) {
        return ask(packet(opcode, 0, 0, extras, key, value));
    }

    Response ask(String packet) {
        wire.send(packet);
        return read();
    }

    Response get(String key) {
        return ask(GET, "", key, "");
    }

    /** Sends the packets, and returns all that they are answered with. */
    List<Response> converse(String packets) {
        wire.send(packets + packet(NOOP, 0, 0, "", "", ""));
        return Stream.generate(this::read)
                .takeWhile(response -> response.opcode != NOOP)
                .toList();
    }

    private Response read() {
        ByteBuffer header = ByteBuffer.wrap(wire.bytes(24).getBytes(ISO_8859_1));
        assertThat(header.get(0)).isEqualTo((byte) 0x81);
        String extras = wire.bytes(header.get(4));
        String key = wire.bytes(header.getShort(2));
        String value = wire.bytes(header.getInt(8) - extras.length() - key.length());
        return new Response(
                header.get(1) & 0xff, header.getShort(6), header.getInt(12), header.getLong(16), extras, key, value);
    }
}
