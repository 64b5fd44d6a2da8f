package dev.lookaside.router.route.rewrite;

import dev.lookaside.protocol.MetaFlags;
import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.router.route.Hop;
import dev.lookaside.router.route.Route;
import java.util.List;

/**
 * Sets or caps the expiry of every request that has one. A delete's hold-off is left alone, and so is a negative
 * expiry, which removes a value or gives a lease back.
 *
 * @param caps whether a shorter expiry is kept; 0 counts as the longest
 */
public record ModifyExptimeRoute(Route target, int exptime, boolean caps) implements Route {
    @Override
    public void send(Request request, ReplyHandler handler) {
        target.send(modify(request), handler);
    }

    @Override
    public List<Hop> hops(Request request) {
        return List.of(new Hop(target, modify(request)));
    }

    private Request modify(Request request) {
        MetaFlags meta = request.meta();
        return switch (request.command()) {
            case SET, ADD, REPLACE, CAS, LEASE_SET, TOUCH, GAT, GATS -> request.withExptime(modify(request.exptime()));
            case META_SET -> request.withMeta(modify(modify(meta.has('T') ? meta : meta.with('T', "0"), 'T'), 'N'));
            case META_ARITHMETIC -> request.withMeta(modify(modify(meta, 'T'), 'N'));
            case META_GET -> request.withMeta(modify(meta, 'T'));
            default -> request;
        };
    }

    /** A flag that is absent or no number is left for the server to judge. */
    private MetaFlags modify(MetaFlags meta, char flag) {
        long asked = meta.number(flag, -1);
        return asked < 0 || asked > Integer.MAX_VALUE ? meta : meta.with(flag, String.valueOf(modify((int) asked)));
    }

    private int modify(int asked) {
        return asked < 0 || (caps && asked != 0 && (exptime == 0 || asked < exptime)) ? asked : exptime;
    }
}
