package dev.lookaside.router.session;

import dev.lookaside.router.metrics.Event;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;

/** Tells a client's protocol by its first byte. */
final class Codecs {
    private static final byte BINARY_MAGIC = (byte) 0x80;

    private Codecs() {}

    static Codec forFirstByte(byte first, Worker worker, Channel channel) {
        if (first != BINARY_MAGIC) {
            return new TextCodec(worker.limits().maxValueBytes(), worker.backing(), worker.counts());
        }
        worker.counts().count(Event.BINARY_CLIENTS);
        Complaints.binary(channel);
        return new Codec() {
            @Override
            public Exchange next(ByteBuf in) {
                return new LineExchange(Exchange.LOCAL, true, out -> {});
            }

            @Override
            public int heldBytes() {
                return 0;
            }
        };
    }
}
