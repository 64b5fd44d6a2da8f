package dev.lookaside.client;

import dev.lookaside.protocol.Key;
import java.util.Map;
import java.util.Set;
import reactor.core.publisher.Mono;

/** The database, as the {@link Engine} sees it. */
interface Source {
    /** Called on the event loop, so it does its work elsewhere. Keys without a row are left out of the result. */
    Mono<Map<Key, Entry>> load(Set<Key> keys);
}
