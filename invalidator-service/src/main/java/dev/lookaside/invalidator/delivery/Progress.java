package dev.lookaside.invalidator.delivery;

import dev.lookaside.invalidator.state.Checkpoint;
import java.time.Instant;

/**
 * How far a source's changes have got.
 *
 * @param sequence orders the values of one run of a source
 * @param asOf every commit before this time is covered
 */
public record Progress(long sequence, Checkpoint checkpoint, Instant asOf) {}
