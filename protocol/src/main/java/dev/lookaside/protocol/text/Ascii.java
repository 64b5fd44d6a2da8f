package dev.lookaside.protocol.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Value;
import io.netty.buffer.ByteBuf;

/** Writes the pieces of a protocol line without making strings. */
final class Ascii {
    static final short CRLF = '\r' << 8 | '\n';

    private Ascii() {}

    static void word(ByteBuf out, String word) {
        out.writeCharSequence(word, ISO_8859_1);
    }

    static void line(ByteBuf out, String line) {
        word(out, line);
        out.writeShort(CRLF);
    }

    static void key(ByteBuf out, Key key) {
        out.writeByte(' ').writeBytes(key.wire());
    }

    /** Ends the line, and writes the data block that follows it. */
    static void block(ByteBuf out, Value value) {
        out.ensureWritable(value.length() + 16).writeShort(CRLF);
        value.writeTo(out);
        out.writeShort(CRLF);
    }

    /** A space and the number. */
    static void signed(ByteBuf out, int number) {
        if (number >= 0) {
            unsigned(out, number);
        } else {
            word(out, " " + number);
        }
    }

    /** A space and the number. */
    static void unsigned(ByteBuf out, long number) {
        if (number < 0 || number > 9_999_999) {
            word(out, " " + Long.toUnsignedString(number));
            return;
        }
        // The space and up to seven digits fit one long, so one write does.
        long packed = 0;
        int width = 1;
        int rest = (int) number;
        do {
            packed = packed << 8 | ('0' + rest % 10);
            rest /= 10;
            width++;
        } while (rest > 0);
        int start = out.writerIndex();
        out.writeLongLE(packed << 8 | ' ').writerIndex(start + width);
    }
}
