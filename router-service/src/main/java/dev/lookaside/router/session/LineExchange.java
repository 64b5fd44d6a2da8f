package dev.lookaside.router.session;

import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;

/** An exchange whose answer does not depend on a server's reply. */
final class LineExchange extends Exchange {
    private final boolean endsSession;
    private final Consumer<ByteBuf> writer;

    LineExchange(Request request, boolean endsSession, Consumer<ByteBuf> writer) {
        super(request);
        this.endsSession = endsSession;
        this.writer = writer;
    }

    @Override
    void write(Reply answer, ByteBuf out) {
        writer.accept(out);
    }

    @Override
    boolean endsSession() {
        return endsSession;
    }
}
