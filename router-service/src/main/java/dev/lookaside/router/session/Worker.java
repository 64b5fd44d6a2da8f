package dev.lookaside.router.session;

import dev.lookaside.router.metrics.LoopCounts;
import java.util.Set;

/** What the sessions of one event loop share. Owned by that loop. */
record Worker(
        Backing backing, Limits limits, LoopCounts counts, MemoryBudget budget, Pacer pacer, Set<Session> sessions) {}
