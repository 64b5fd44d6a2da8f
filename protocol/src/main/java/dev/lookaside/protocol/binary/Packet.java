package dev.lookaside.protocol.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Value;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;

/**
 * One binary request, which can write its own response. A quiet retrieval leaves out a miss, and any other quiet
 * command its success.
 *
 * @param code the opcode as the client wrote it
 * @param refusal why the request cannot be carried out, or else {@link Outcome#SUCCESS}
 */
public record Packet(
        Opcode opcode, int code, int opaque, long cas, ByteBuffer extras, Key key, Value value, Outcome refusal) {
    private static final int RESPONSE_MAGIC = 0x81;

    public boolean isQuiet() {
        return opcode.isQuiet(code);
    }

    public void writeSuccess(long newCas, Value body, ByteBuf out) {
        if (!isQuiet()) {
            writeHeader(Outcome.SUCCESS, newCas, 0, 0, body.length(), out);
            body.writeTo(out);
        }
    }

    public void writeHit(int flags, long itemCas, Value item, ByteBuf out) {
        int keyLength = opcode.repeatsKey() ? key.bytes().length : 0;
        writeHeader(Outcome.SUCCESS, itemCas, Integer.BYTES, keyLength, item.length(), out);
        item.writeTo(out.writeInt(flags).writeBytes(key.bytes(), 0, keyLength));
    }

    public void writeMiss(ByteBuf out) {
        if (isQuiet()) {
            return;
        }
        if (opcode.repeatsKey()) {
            writeHeader(Outcome.NOT_FOUND, 0, 0, key.bytes().length, 0, out);
            out.writeBytes(key.bytes());
        } else {
            writeFailure(Outcome.NOT_FOUND, out);
        }
    }

    public void writeFailure(Outcome outcome, ByteBuf out) {
        writeFailure(outcome, outcome.text, out);
    }

    public void writeFailure(Outcome outcome, String message, ByteBuf out) {
        writeHeader(outcome, 0, 0, 0, message.length(), out);
        out.writeCharSequence(message, ISO_8859_1);
    }

    /** One statistic. An empty one ends the list. */
    public void writeStat(String name, String stat, ByteBuf out) {
        writeHeader(Outcome.SUCCESS, 0, 0, name.length(), stat.length(), out);
        out.writeCharSequence(name + stat, ISO_8859_1);
    }

    private void writeHeader(
            Outcome outcome, long newCas, int extrasLength, int keyLength, int valueLength, ByteBuf out) {
        out.writeByte(RESPONSE_MAGIC)
                .writeByte(code)
                .writeShort(keyLength)
                .writeByte(extrasLength)
                .writeByte(0)
                .writeShort(outcome.code)
                .writeInt(extrasLength + keyLength + valueLength)
                .writeInt(opaque)
                .writeLong(newCas);
    }
}
