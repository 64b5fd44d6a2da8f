package dev.lookaside.router.metrics;

import dev.lookaside.protocol.Command;
import dev.lookaside.protocol.Status;

/** One event loop's counts. That loop adds; any thread reads. */
@SuppressWarnings("EnumOrdinal") // The ordinals index arrays in memory and are never stored.
public final class LoopCounts {
    private static final int STATUSES = Status.values().length;

    private final Counters requests = new Counters(Command.values().length * STATUSES);
    private final Counters events = new Counters(Event.values().length);

    public void count(Command command, Status status) {
        requests.add(command.ordinal() * STATUSES + status.ordinal(), 1);
    }

    public void count(Event event) {
        events.add(event.ordinal(), 1);
    }

    long total(Command command, Status status) {
        return requests.get(command.ordinal() * STATUSES + status.ordinal());
    }

    long total(Event event) {
        return events.get(event.ordinal());
    }
}
