package dev.lookaside.router.sweep;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Request;
import dev.lookaside.router.route.Hop;
import dev.lookaside.router.route.Route;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** One sweep's progress. Owned by the sweeper's thread, but for {@link #state}. */
final class Sweep {
    static final String RUNNING = "running";
    static final String DONE = "done";

    final String id;
    final byte[] prefix;

    /** The addresses that this pass has finished with. */
    final Set<String> swept = new HashSet<>();

    int passes;
    long deleted;
    volatile String state = RUNNING;

    Sweep(String id, byte[] prefix) {
        this.id = id;
        this.prefix = prefix;
    }

    /** What the prefix is stored as: itself, and whatever a route that changes keys makes of it. */
    List<byte[]> storedPrefixes(Route root) {
        byte[] probe = Arrays.copyOf(prefix, prefix.length + 1);
        probe[prefix.length] = Byte.MAX_VALUE;
        List<byte[]> prefixes = new ArrayList<>(List.of(prefix));
        for (Hop leaf : root.leaves(Request.delete(Key.wrap(probe)))) {
            byte[] stored = leaf.request().key().bytes();
            int end = new String(stored, ISO_8859_1).lastIndexOf(Byte.MAX_VALUE);
            if (end >= 0) {
                prefixes.add(Arrays.copyOf(stored, end));
            }
        }
        return prefixes;
    }
}
