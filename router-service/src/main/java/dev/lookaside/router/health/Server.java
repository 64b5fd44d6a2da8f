package dev.lookaside.router.health;

import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import dev.lookaside.protocol.connection.Endpoint;
import dev.lookaside.protocol.connection.Peer;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One address, whichever pools name it. Its gate is {@link Gate#UP} only while nothing is owed to it, and a debt shuts
 * the gate before it is acknowledged. So no read that follows an acknowledged delete can find the deleted value.
 *
 * <p>The public methods are for any thread. The rest belongs to the keeper's.
 */
public final class Server {
    /** Lets writes that were held up in the network or in a frozen server land before the deletes that undo them. */
    private static final long STRAGGLER_MILLIS = 50;

    private final String address;
    private final Keeper keeper;
    private final Breaker breaker;
    private final AtomicBoolean probeWanted = new AtomicBoolean();

    /** Only the keeper opens it. A failure that an event loop sees shuts it at once, and is then told to the keeper. */
    private volatile Gate gate = Gate.SETTLING;

    /** Null while no config names the server. Its backlogs then stay on disk. */
    private volatile @Nullable Endpoint endpoint;

    private @Nullable Peer peer;
    private boolean busy;

    Server(String address, Keeper keeper) {
        this.address = address;
        this.keeper = keeper;
        this.breaker = new Breaker(address, keeper, this::advance);
    }

    public String address() {
        return address;
    }

    public Gate gate() {
        return gate;
    }

    public Health health() {
        return breaker.health(gate);
    }

    public void onFailure(String cause) {
        gate = Gate.DOWN;
        keeper.execute(() -> fail(Reply.notSent(cause)));
    }

    /** Has the server probed soon, unless its breaker says otherwise. */
    public void suspect() {
        if (!probeWanted.getAndSet(true)) {
            keeper.execute(this::advance);
        }
    }

    /** Sends past the gate, as {@link Endpoint#send} does. */
    public CompletableFuture<List<Reply>> send(List<Request> requests) {
        Endpoint open = endpoint;
        return open == null
                ? CompletableFuture.completedFuture(
                        Collections.nCopies(requests.size(), Reply.notSent("no config names it")))
                : open.send(requests);
    }

    /** As {@link #send}. The result is the first reply that is a failure, if there is one. */
    public CompletableFuture<Optional<Reply>> deliver(List<Request> requests) {
        return send(requests)
                .thenApply(replies -> replies.stream()
                        .filter(reply -> reply.status().isFailure())
                        .findFirst());
    }

    void use(@Nullable Peer next) {
        if (!Objects.equals(next, peer)) {
            Endpoint old = endpoint;
            peer = next;
            endpoint = next == null ? null : keeper.connect(next);
            if (old != null) {
                // What it carries now ends first, rather than look like a failure of the server.
                old.send(List.of(Request.version())).thenRun(old::close);
            }
        }
        advance();
    }

    void onDebt() {
        if (gate == Gate.UP) {
            gate = Gate.SETTLING;
        }
        advance();
    }

    /** Takes the next step towards an open gate. One step runs at a time. */
    private void advance() {
        if (busy || endpoint == null || breaker.isOpen()) {
            return;
        }
        if (probeWanted.getAndSet(false)) {
            run(deliver(List.of(Request.version())), gate == Gate.DOWN ? STRAGGLER_MILLIS : 0);
            return;
        }
        Replay replay = keeper.replay();
        Optional<CompletableFuture<Optional<Reply>>> step = replay.next(this);
        if (step.isPresent()) {
            gate = replay.isNearlyDone(this) ? Gate.SETTLING : Gate.DOWN;
            run(step.get(), 0);
        } else {
            breaker.onReady();
            gate = Gate.UP;
        }
    }

    private void run(CompletableFuture<Optional<Reply>> step, long pauseMillis) {
        busy = true;
        step.thenAccept(failure -> keeper.schedule(failure.isPresent() ? 0 : pauseMillis, () -> {
            busy = false;
            failure.ifPresentOrElse(this::fail, this::advance);
        }));
    }

    /** Opens the breaker. Once that lets the server be tried again, the first step is a probe and not the backlog. */
    private void fail(Reply failure) {
        gate = Gate.DOWN;
        probeWanted.set(true);
        String cause = failure.text().replaceFirst("^SERVER_ERROR (.* is unavailable: )?", "");
        if (failure.status() == Status.ERROR) {
            breaker.onRefusal(cause);
        } else {
            breaker.onFailure(cause);
        }
    }
}
