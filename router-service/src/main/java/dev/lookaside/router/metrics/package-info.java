/** Counts what the event loops do, without locks, for other threads to read. */
@NullMarked
package dev.lookaside.router.metrics;

import org.jspecify.annotations.NullMarked;
