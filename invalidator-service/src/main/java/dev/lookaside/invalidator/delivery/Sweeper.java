package dev.lookaside.invalidator.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has one cluster's routers sweep what is owed, one prefix at a time, on a thread of its own. The router limits the
 * rate of the deletes. A sweep that fails, or that its router forgets, starts again on the next router.
 */
final class Sweeper implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Sweeper.class);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(50);
    /** Rests the cluster between two sweeps of one prefix, and between failures. */
    private static final Duration PAUSE = Duration.ofSeconds(1);

    private final String name;
    private final List<RouterLink> routers;
    private final Debts debts = new Debts();
    private final Thread thread;
    private volatile @Nullable String problem;

    Sweeper(String name, List<RouterLink> routers) {
        this.name = name;
        this.routers = routers;
        thread = new Thread(this::run, "sweeps-" + name);
        thread.start();
    }

    Debts debts() {
        return debts;
    }

    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    private void run() {
        try {
            int turn = 0;
            while (true) {
                Debts.Debt debt = debts.next();
                RouterLink router = routers.get(turn);
                String outcome = sweep(router, debt.prefix());
                if (outcome.equals("done")) {
                    LOG.info("{}: swept the keys under \"{}\"", name, debt.prefix());
                    problem = null;
                    debts.paid(debt);
                } else {
                    failed("the sweep of \"" + debt.prefix() + "\" will be tried again (" + router + ": " + outcome
                            + ")");
                    turn = (turn + 1) % routers.size();
                }
                if (debts.prefixes().contains(debt.prefix())) {
                    Thread.sleep(PAUSE.toMillis());
                }
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns the router's last word on the sweep. */
    private static String sweep(RouterLink router, String prefix) throws InterruptedException {
        Key id = Key.of("__lookaside__.sweep:" + UUID.randomUUID());
        Reply reply = router.send(Request.set(id, 0, 0, prefix.getBytes(UTF_8))).join();
        if (reply.status() != Status.STORED) {
            return reply.text();
        }
        String state;
        do {
            Thread.sleep(POLL_INTERVAL.toMillis());
            reply = router.send(Request.get(id)).join();
            state = reply.status() == Status.HIT ? new String(reply.bytes(), UTF_8) : reply.text();
        } while (state.equals("running"));
        return reply.status() == Status.HIT && state.equals(prefix) ? "it is a memcached, not a router" : state;
    }

    private void failed(String why) {
        if (problem == null && !Thread.currentThread().isInterrupted()) {
            LOG.warn("{}: {}", name, why);
        }
        problem = why;
    }

    boolean isAlive() {
        return thread.isAlive();
    }

    @Override
    public void close() {
        thread.interrupt();
        routers.forEach(RouterLink::close);
    }
}
