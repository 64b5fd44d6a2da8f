package dev.lookaside.protocol;

import io.netty.buffer.ByteBuf;

/** The data of an item: bytes of its own, or a view of a read buffer that saves a copy. */
public sealed interface Value {
    Value EMPTY = of(new byte[0]);

    /** Takes over the array. */
    static Value of(byte[] bytes) {
        return new Owned(bytes);
    }

    /** A view that is valid only until the callback that received it returns. */
    static Value borrow(ByteBuf buffer, int offset, int length) {
        return length == 0 ? EMPTY : new Borrowed(buffer, offset, length);
    }

    int length();

    /** The bytes. The array may be shared: do not change it. */
    byte[] bytes();

    void writeTo(ByteBuf out);

    /** A value that may be kept. */
    Value detach();

    /** Bytes on the heap. */
    final class Owned implements Value {
        private final byte[] bytes;

        private Owned(byte[] bytes) {
            this.bytes = bytes;
        }

        @Override
        public int length() {
            return bytes.length;
        }

        @Override
        public byte[] bytes() {
            return bytes;
        }

        @Override
        public void writeTo(ByteBuf out) {
            out.writeBytes(bytes);
        }

        @Override
        public Value detach() {
            return this;
        }
    }

    /** Bytes in a buffer that someone else will release. */
    record Borrowed(ByteBuf buffer, int offset, int length) implements Value {
        @Override
        public byte[] bytes() {
            byte[] copy = new byte[length];
            buffer.getBytes(offset, copy);
            return copy;
        }

        @Override
        public void writeTo(ByteBuf out) {
            out.writeBytes(buffer, offset, length);
        }

        @Override
        public Value detach() {
            return of(bytes());
        }
    }
}
