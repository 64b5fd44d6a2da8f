package dev.lookaside.router.session;

import dev.lookaside.protocol.binary.PacketParser;
import dev.lookaside.router.metrics.Event;
import io.netty.channel.Channel;

/** Tells a client's protocol by its first byte. */
final class Codecs {
    private Codecs() {}

    static Codec forFirstByte(byte first, Worker worker, Channel channel) {
        if (first != PacketParser.REQUEST_MAGIC) {
            return new TextCodec(worker, new Login(channel));
        }
        worker.counts().count(Event.BINARY_CLIENTS);
        return new BinaryCodec(worker, new Login(channel));
    }
}
