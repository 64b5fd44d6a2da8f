package dev.lookaside.router.spool;

import dev.lookaside.protocol.Key;
import java.util.List;

/**
 * The next part of a backlog: these keys, or with {@code flush} everything.
 *
 * @param mark what its backlog needs to know once the chunk is delivered
 */
public record Chunk(List<Key> keys, boolean flush, long mark) {}
