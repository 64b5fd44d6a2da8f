package dev.lookaside.invalidator.testing;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** Waits for an assertion to hold, for long enough on a busy machine. */
public final class Eventually {
    private Eventually() {}

    public static void check(ThrowingRunnable assertion) {
        Awaitility.await()
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofSeconds(Long.getLong("lookaside.patience", 90)))
                .untilAsserted(assertion);
    }
}
