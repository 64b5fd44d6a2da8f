package dev.lookaside.invalidator.delivery;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import java.util.ArrayList;
import java.util.List;

/** Deletes keys in one cluster, through whichever of its routers works. Owned by the lane's thread. */
final class Deleter {
    private final List<RouterLink> routers;
    private final LaneMeters meters;
    private int preferred;
    private String lastFailure = "";

    Deleter(List<RouterLink> routers, LaneMeters meters) {
        this.routers = routers;
        this.meters = meters;
    }

    /** Returns the keys that no router acknowledged. */
    List<Key> delete(List<Key> keys) {
        List<Key> refused = keys;
        int first = preferred;
        for (int tried = 0; tried < routers.size() && !refused.isEmpty(); tried++) {
            preferred = (first + tried) % routers.size();
            refused = deleteThrough(routers.get(preferred), refused);
        }
        meters.failed.increment(refused.size());
        return refused;
    }

    private List<Key> deleteThrough(RouterLink router, List<Key> keys) {
        List<Reply> replies = router.call(keys.stream().map(Request::delete).toList());
        List<Key> refused = new ArrayList<>();
        for (int i = 0; i < keys.size(); i++) {
            Reply reply = replies.get(i);
            switch (reply.status()) {
                case DELETED -> meters.hits.increment();
                case NOT_FOUND -> meters.misses.increment();
                default -> {
                    if (refused.isEmpty()) {
                        lastFailure = router + ": " + reply.text();
                    }
                    refused.add(keys.get(i));
                }
            }
        }
        if (refused.size() < keys.size()) {
            meters.batchSize.record(keys.size());
        }
        return refused;
    }

    String lastFailure() {
        return lastFailure;
    }
}
