package dev.lookaside.protocol.binary;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Value;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one client's input into packets. One that is malformed is refused as {@link Outcome#INVALID}, after which the
 * input cannot be trusted. The body of any other refused packet is skipped as it arrives. Not thread-safe.
 */
public final class PacketParser {
    public static final byte REQUEST_MAGIC = (byte) 0x80;

    private static final int HEADER_BYTES = 24;
    private static final ByteBuffer NO_EXTRAS = ByteBuffer.allocate(0).asReadOnlyBuffer();
    private static final Key NO_KEY = Key.wrap(new byte[0]);

    private final int maxValueBytes;
    private long refusedBytes;

    public PacketParser(int maxValueBytes) {
        this.maxValueBytes = maxValueBytes;
    }

    /** Consumes the next packet. Null if it has not all arrived. */
    public @Nullable Packet next(ByteBuf in) {
        if (refusedBytes > 0) {
            int arrived = (int) Math.min(refusedBytes, in.readableBytes());
            in.skipBytes(arrived);
            refusedBytes -= arrived;
        }
        if (in.readableBytes() < HEADER_BYTES) {
            return null;
        }
        int at = in.readerIndex();
        int code = in.getUnsignedByte(at + 1);
        int keyLength = in.getUnsignedShort(at + 2);
        int extrasLength = in.getUnsignedByte(at + 4);
        long bodyLength = in.getUnsignedInt(at + 8);
        int opaque = in.getInt(at + 12);
        long cas = in.getLong(at + 16);
        long valueLength = bodyLength - keyLength - extrasLength;
        Opcode opcode = Opcode.of(code);

        boolean framed = in.getByte(at) == REQUEST_MAGIC && valueLength >= 0 && keyLength <= Key.MAX_LENGTH;
        if (!framed || !opcode.allows(extrasLength, keyLength, valueLength) || opcode == Opcode.UNKNOWN) {
            in.skipBytes(HEADER_BYTES);
            refusedBytes = bodyLength;
            Outcome refusal = framed && opcode == Opcode.UNKNOWN ? Outcome.UNKNOWN_COMMAND : Outcome.INVALID;
            return new Packet(opcode, code, opaque, cas, NO_EXTRAS, NO_KEY, Value.EMPTY, refusal);
        }
        boolean fits = valueLength <= maxValueBytes;
        if (in.readableBytes() < HEADER_BYTES + bodyLength - (fits ? 0 : valueLength)) {
            return null;
        }
        in.skipBytes(HEADER_BYTES);
        ByteBuffer extras = extrasLength == 0 ? NO_EXTRAS : ByteBuffer.wrap(take(in, extrasLength));
        Key key = Key.ofAnyBytes(take(in, keyLength));
        Value value = fits && valueLength > 0 ? Value.of(take(in, (int) valueLength)) : Value.EMPTY;
        refusedBytes = fits ? 0 : valueLength;
        return new Packet(opcode, code, opaque, cas, extras, key, value, fits ? Outcome.SUCCESS : Outcome.TOO_LARGE);
    }

    private static byte[] take(ByteBuf in, int length) {
        byte[] bytes = new byte[length];
        in.readBytes(bytes);
        return bytes;
    }
}
