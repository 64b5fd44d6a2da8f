package dev.lookaside.router.metrics;

import dev.lookaside.protocol.Command;
import dev.lookaside.protocol.Status;
import dev.lookaside.router.loop.Loops;
import dev.lookaside.router.loop.PerLoop;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The counts of all event loops. */
public final class Counts {
    private final PerLoop<LoopCounts> loops;

    public Counts(Loops loops) {
        this.loops = loops.perLoop(loop -> new LoopCounts());
    }

    /** The calling event loop's own counts. */
    public LoopCounts local() {
        return loops.get();
    }

    public long total(Command command, Status status) {
        return loops.all().stream()
                .mapToLong(counts -> counts.total(command, status))
                .sum();
    }

    public long total(Predicate<Command> commands, Predicate<Status> statuses) {
        return Stream.of(Command.values())
                .filter(commands)
                .flatMapToLong(
                        command -> Stream.of(Status.values()).filter(statuses).mapToLong(s -> total(command, s)))
                .sum();
    }

    public long total(Event event) {
        return loops.all().stream().mapToLong(counts -> counts.total(event)).sum();
    }

    public long openConnections() {
        return total(Event.CONNECTIONS_OPENED) - total(Event.CONNECTIONS_CLOSED);
    }
}
