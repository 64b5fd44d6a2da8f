package dev.lookaside.router.session;

import io.netty.channel.EventLoop;
import io.netty.channel.SingleThreadEventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;

/**
 * Spaces the turns of a crowded event loop, as a network card spaces its interrupts. A turn costs a poll, and a write
 * and a read for each server, however few requests it carries, so fewer and fuller turns do the same work for less.
 *
 * <p>The clients that wait now need some time of the loop in any case, and a turn is made to last a quarter of that.
 * So a loop with few clients never pauses, nor does one that is busy for that long anyway. Owned by the loop.
 */
final class Pacer {
    static final int TURNS_FOR_THE_CROWD = 4;

    private static final int MIN_CROWD = 8;
    private static final long MAX_TURN_NANOS = 750_000;

    /** Linux lets a sleep run over by this much, so none can be shorter. */
    private static final long TIMER_SLACK_NANOS = 50_000;

    /** The share of its weight that a turn keeps in the averages with each later one. */
    private static final double DECAY = 0.99;

    private final Executor loop;
    private final Executor afterTurn;
    private final List<Runnable> postponed = new ArrayList<>();
    private final Runnable endTurn = this::endTurn;
    private boolean inTurn;
    private long startNanos;
    private int waitingClients;
    private double workNanos;
    private double arrivals;

    Pacer(Executor loop, Executor afterTurn) {
        this.loop = loop;
        this.afterTurn = afterTurn;
    }

    static Pacer of(EventLoop loop) {
        return new Pacer(loop, ((SingleThreadEventLoop) loop)::executeAfterEventLoopIteration);
    }

    /** A client has sent something. */
    void onArrival() {
        if (isCrowded()) {
            arrivals++;
            onWork();
        }
    }

    void onWork() {
        if (!inTurn && isCrowded()) {
            inTurn = true;
            startNanos = System.nanoTime();
            afterTurn.execute(endTurn);
        }
    }

    /** A client has begun, or with -1 has ceased, to wait for replies. */
    void onWaiting(int change) {
        waitingClients += change;
    }

    boolean isCrowded() {
        return waitingClients >= MIN_CROWD;
    }

    /** Runs the task after the loop's next poll, which will not wait for input. The loop must be crowded. */
    void postpone(Runnable task) {
        onWork();
        postponed.add(task);
    }

    /** Notes a turn's work, and gives the time to sleep after it. */
    long pauseAfter(long turnNanos) {
        workNanos = (workNanos + turnNanos) * DECAY;
        arrivals *= DECAY;
        double crowdNanos = waitingClients * workNanos / Math.max(1, arrivals);
        long wantedNanos = Math.min(MAX_TURN_NANOS, (long) (crowdNanos / TURNS_FOR_THE_CROWD));
        return isCrowded() ? Math.max(0, wantedNanos - turnNanos - TIMER_SLACK_NANOS) : 0;
    }

    private void endTurn() {
        inTurn = false;
        LockSupport.parkNanos(pauseAfter(System.nanoTime() - startNanos));
        postponed.forEach(loop::execute);
        postponed.clear();
    }
}
