package dev.lookaside.router.failover;

import dev.lookaside.protocol.Command;
import dev.lookaside.protocol.MetaFlags;
import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.router.route.Hop;
import dev.lookaside.router.route.Route;
import java.time.Instant;
import java.util.List;

/** Lets no item live longer than {@code seconds} at its target. A delete's hold-off is no lifetime, and stays. */
public record ExptimeCapRoute(Route target, int seconds) implements Route {
    @Override
    public void send(Request request, ReplyHandler handler) {
        target.send(capped(request), handler);
    }

    @Override
    public List<Hop> hops(Request request) {
        return List.of(new Hop(target, capped(request)));
    }

    private Request capped(Request request) {
        Command command = request.command();
        if (command.isMeta()) {
            MetaFlags meta = request.meta();
            if (command == Command.META_SET && !meta.has('T')) {
                meta = meta.with('T', "0");
            }
            return request.withMeta(capped(capped(meta, 'T'), 'N'));
        }
        boolean setsLifetime = command.family() == Command.Family.STORE
                || command == Command.TOUCH
                || command == Command.GAT
                || command == Command.GATS;
        return setsLifetime && isTooLong(request.exptime()) ? request.withExptime(seconds) : request;
    }

    private MetaFlags capped(MetaFlags meta, char flag) {
        return isTooLong(meta.number(flag, -1)) ? meta.with(flag, Integer.toString(seconds)) : meta;
    }

    private boolean isTooLong(long exptime) {
        long left =
                exptime > Request.MAX_RELATIVE_SECONDS ? exptime - Instant.now().getEpochSecond() : exptime;
        return exptime == 0 || left > seconds;
    }
}
