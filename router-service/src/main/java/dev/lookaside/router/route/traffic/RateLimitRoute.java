package dev.lookaside.router.route.traffic;

import dev.lookaside.protocol.Command;
import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.router.route.Fanout;
import dev.lookaside.router.route.Hop;
import dev.lookaside.router.route.NullRoute;
import dev.lookaside.router.route.Route;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Sends reads and stores that are over their rate to the fallback. Deletes and fills are never limited: a dropped
 * delete would leave a key stale, and a dropped fill would keep its readers waiting. They go to both routes.
 *
 * @param buckets the calling event loop's bucket, for each family that is limited
 */
public record RateLimitRoute(
        Route target, Route fallback, Map<Command.Family, Supplier<TokenBucket>> buckets, Runnable onLimited)
        implements Route {
    @Override
    public void send(Request request, ReplyHandler handler) {
        Supplier<TokenBucket> bucket = buckets.get(request.command().family());
        if (Fanout.concernsAll(request)) {
            Fanout.toAll(hops(request), handler);
        } else if (bucket == null || bucket.get().take()) {
            target.send(request, handler);
        } else {
            onLimited.run();
            fallback.send(request, handler);
        }
    }

    @Override
    public List<Hop> hops(Request request) {
        boolean both = Fanout.concernsAll(request)
                || buckets.containsKey(request.command().family());
        return Hop.toEach(
                both && !(fallback instanceof NullRoute) ? List.of(target, fallback) : List.of(target), request);
    }
}
