package dev.lookaside.router.route.rewrite;

import dev.lookaside.protocol.MetaFlags;
import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.router.route.Hop;
import dev.lookaside.router.route.Route;
import java.time.Instant;
import java.util.List;

/**
 * Sets or caps the expiry of every request that has one. A delete's hold-off is left alone, and so is a negative
 * expiry, which removes a value or gives a lease back. How long a meta client's lease or stale item lasts is capped
 * like any lifetime, but never set, since readers would wait or see old data for that long.
 *
 * @param caps whether an expiry that comes sooner is kept, be it relative or a Unix time; 0 counts as the latest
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
            case SET, ADD, REPLACE, CAS, LEASE_SET, TOUCH, GAT, GATS ->
                keeps(request.exptime()) ? request : request.withExptime(exptime);
            case META_SET -> request.withMeta(modify(meta.has('T') ? meta : meta.with('T', "0"), "TN"));
            case META_ARITHMETIC -> request.withMeta(modify(meta, "TN"));
            case META_GET -> request.withMeta(modify(meta, caps ? "TN" : "T"));
            case META_DELETE -> caps ? request.withMeta(modify(meta, "T")) : request;
            default -> request;
        };
    }

    /** A flag that is absent or no number is left for the server to judge. */
    private MetaFlags modify(MetaFlags meta, String flags) {
        MetaFlags modified = meta;
        for (int i = 0; i < flags.length(); i++) {
            if (!keeps(meta.number(flags.charAt(i), -1))) {
                modified = modified.with(flags.charAt(i), String.valueOf(exptime));
            }
        }
        return modified;
    }

    private boolean keeps(long asked) {
        return asked < 0 || (caps && secondsLeft(asked) <= secondsLeft(exptime));
    }

    private static long secondsLeft(long exptime) {
        if (exptime > Request.MAX_RELATIVE_SECONDS) {
            return exptime - Instant.now().getEpochSecond();
        }
        return exptime == 0 ? Long.MAX_VALUE : exptime;
    }
}
