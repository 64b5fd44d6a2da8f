package dev.lookaside.client;

import dev.lookaside.protocol.Key;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** The database, as the {@link Engine} sees it. It is called on the event loop, so it does its work elsewhere. */
interface Source {
    /** Keys without a row are left out of the result. */
    Mono<Map<Key, Entry>> load(Set<Key> keys);

    /** The thread that waits for this read and then loads, or null if the read is asynchronous. */
    @Nullable
    Thread thread();

    /** Whether a load took this key from another region's master. */
    boolean wasRemote(Key key);

    /** Loads one key for the {@link Audit}, long after the read has ended. */
    Mono<Entry> reload(Key key);

    /** Whether two entries hold the same value, even if in other bytes. */
    boolean agree(Entry one, Entry other);
}
