package dev.lookaside.router.session;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** One client's wire protocol. */
interface Codec {
    /** Consumes the next unit of input. Null if it has not all arrived. */
    @Nullable
    Exchange next(ByteBuf in);

    /** Consumed input that the codec still keeps in memory. */
    int heldBytes();
}
