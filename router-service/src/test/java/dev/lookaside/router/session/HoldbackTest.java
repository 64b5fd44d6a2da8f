package dev.lookaside.router.session;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HoldbackTest {
    private final List<Runnable> atEndOfTurn = new ArrayList<>();
    private final Pacer pacer = new Pacer(Runnable::run, atEndOfTurn::add);
    private int wakes;
    private final Holdback holdback = new Holdback(pacer, () -> wakes++);

    @Test
    void aLoopWithFewClientsHoldsNothing() {
        pacer.onWaiting(7);

        assertThat(holdback.holds(true)).isFalse();
    }

    @Test
    void aFullyAnsweredClientDoesNotWait() {
        pacer.onWaiting(8);

        assertThat(holdback.holds(false)).isFalse();
    }

    @Test
    void repliesWaitFourTurnsAtMostAndTheirSessionIsWokenOnceInEach() {
        pacer.onWaiting(8);
        for (int turn = 1; turn <= 4; turn++) {
            assertThat(holdback.holds(true)).isTrue();
            assertThat(holdback.holds(true)).as("asked again in the same turn").isTrue();
            endTurn();
            assertThat(wakes).isEqualTo(turn);
        }

        assertThat(holdback.holds(true)).isFalse();
        assertThat(holdback.holds(true)).as("the next replies").isTrue();
    }

    @Test
    void heldRepliesLeaveWhenTheCrowdHasGone() {
        pacer.onWaiting(8);
        assertThat(holdback.holds(true)).isTrue();
        pacer.onWaiting(-7);
        endTurn();

        assertThat(wakes).isOne();
        assertThat(holdback.holds(true)).isFalse();
    }

    private void endTurn() {
        atEndOfTurn.remove(0).run();
    }
}
