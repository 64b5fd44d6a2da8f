package dev.lookaside.router.session;

/**
 * Lets a crowded loop keep a client's first replies while its others are on their way. Servers answer in different
 * turns, and a write for each would cost both sides more than the wait. The wait is bounded in turns, which the
 * {@link Pacer} bounds in time, so a slow server does not hold up what the others have answered.
 */
final class Holdback {
    private final Pacer pacer;
    private final Runnable wake;
    private final Runnable resume = this::resume;
    private int heldTurns;
    private boolean postponed;

    Holdback(Pacer pacer, Runnable wake) {
        this.pacer = pacer;
        this.wake = wake;
    }

    /** Whether the client's output should wait. If so, its session is woken in the next turn, to ask again. */
    boolean holds(boolean partlyAnswered) {
        if (!partlyAnswered || heldTurns >= Pacer.TURNS_FOR_THE_CROWD || !pacer.isCrowded()) {
            heldTurns = 0;
            return false;
        }
        if (!postponed) {
            postponed = true;
            pacer.postpone(resume);
        }
        return true;
    }

    private void resume() {
        postponed = false;
        heldTurns++;
        wake.run();
    }
}
