package dev.lookaside.protocol.binary;

import java.util.HashMap;
import java.util.Map;

/** The binary commands, each with the code of its quiet form if it has one. */
public enum Opcode {
    GET(0x00, 0x09, Shape.KEY),
    GET_WITH_KEY(0x0c, 0x0d, Shape.KEY),
    GAT(0x1d, 0x1e, Shape.KEY, 4),
    GAT_WITH_KEY(0x23, 0x24, Shape.KEY, 4),
    TOUCH(0x1c, -1, Shape.KEY, 4),
    SET(0x01, 0x11, Shape.KEY_AND_VALUE, 8),
    ADD(0x02, 0x12, Shape.KEY_AND_VALUE, 8),
    REPLACE(0x03, 0x13, Shape.KEY_AND_VALUE, 8),
    APPEND(0x0e, 0x19, Shape.KEY_AND_VALUE),
    PREPEND(0x0f, 0x1a, Shape.KEY_AND_VALUE),
    DELETE(0x04, 0x14, Shape.KEY),
    INCREMENT(0x05, 0x15, Shape.KEY, 20),
    DECREMENT(0x06, 0x16, Shape.KEY, 20),
    FLUSH(0x08, 0x18, Shape.NOTHING, 4),
    QUIT(0x07, 0x17, Shape.NOTHING),
    NOOP(0x0a, -1, Shape.NOTHING),
    VERSION(0x0b, -1, Shape.NOTHING),
    STAT(0x10, -1, Shape.PERHAPS_KEY),
    SASL_MECHANISMS(0x20, -1, Shape.NOTHING),
    SASL_AUTH(0x21, -1, Shape.KEY_AND_VALUE),
    UNKNOWN(-1, -1, Shape.NOTHING);

    private enum Shape {
        NOTHING,
        PERHAPS_KEY,
        KEY,
        KEY_AND_VALUE
    }

    private static final Map<Integer, Opcode> BY_CODE = new HashMap<>();

    static {
        for (Opcode opcode : values()) {
            BY_CODE.put(opcode.code, opcode);
            BY_CODE.put(opcode.quietCode, opcode);
        }
    }

    private final int code;
    private final int quietCode;
    private final Shape shape;
    private final int extrasLength;

    Opcode(int code, int quietCode, Shape shape) {
        this(code, quietCode, shape, 0);
    }

    Opcode(int code, int quietCode, Shape shape, int extrasLength) {
        this.code = code;
        this.quietCode = quietCode;
        this.shape = shape;
        this.extrasLength = extrasLength;
    }

    static Opcode of(int unsignedCode) {
        return BY_CODE.getOrDefault(unsignedCode, UNKNOWN);
    }

    public boolean isRetrieval() {
        return this == GET || this == GAT || repeatsKey();
    }

    boolean repeatsKey() {
        return this == GET_WITH_KEY || this == GAT_WITH_KEY;
    }

    boolean isQuiet(int unsignedCode) {
        return unsignedCode == quietCode;
    }

    /** Whether a request of this command can have parts of these lengths. */
    boolean allows(int extras, int key, long value) {
        boolean keyFits = shape == Shape.PERHAPS_KEY || (key == 0) == (shape == Shape.NOTHING);
        boolean extrasFit = extras == extrasLength || (this == FLUSH && extras == 0);
        return keyFits && extrasFit && (value == 0 || shape == Shape.KEY_AND_VALUE);
    }
}
