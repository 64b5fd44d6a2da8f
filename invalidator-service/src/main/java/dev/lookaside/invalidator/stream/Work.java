package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.database.Position;
import dev.lookaside.invalidator.delivery.Batch;
import dev.lookaside.invalidator.gap.Gap;
import dev.lookaside.protocol.Key;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a run of changes calls for.
 *
 * @param after must be visible before any of it is done; null if there is only progress to record
 * @param markers to be cleared after the batch's keys
 * @param recheck whether the checks are out of date
 */
record Work(@Nullable Position after, Batch batch, Set<Key> markers, List<Gap> gaps, boolean recheck) {}
