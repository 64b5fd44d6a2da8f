package dev.lookaside.client;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** A live view of what one client has done since it was built. Thread-safe. */
public final class Stats {
    final AtomicInteger routersUp = new AtomicInteger();
    final AtomicInteger pendingDeletes = new AtomicInteger();

    private final List<LongAdder> counts =
            Stream.of(Event.values()).map(event -> new LongAdder()).toList();

    Stats() {}

    public long count(Event event) {
        return counter(event).sum();
    }

    /** The routers that are not known to be down. */
    public int routersUp() {
        return routersUp.get();
    }

    /** The keys that are read from the database because their delete has yet to go through. */
    public int pendingDeletes() {
        return pendingDeletes.get();
    }

    void add(Event event, int times) {
        counter(event).add(times);
    }

    @SuppressWarnings("EnumOrdinal") // The list was built from the same enum.
    private LongAdder counter(Event event) {
        return counts.get(event.ordinal());
    }
}
