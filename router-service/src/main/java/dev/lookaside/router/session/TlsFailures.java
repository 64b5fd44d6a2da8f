package dev.lookaside.router.session;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.NotSslRecordException;
import javax.net.ssl.SSLException;

/** Stands behind TLS, and reports a client whose TLS fails as that and not as an internal error. */
final class TlsFailures extends ChannelInboundHandlerAdapter {
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        if (failure.getCause() instanceof SSLException cause) {
            // The message for plain text would quote it, and with it perhaps a password.
            boolean plain = cause instanceof NotSslRecordException;
            Complaints.badTls(context.channel(), plain ? "it speaks plain text" : String.valueOf(cause.getMessage()));
            context.close();
        } else {
            context.fireExceptionCaught(failure);
        }
    }
}
