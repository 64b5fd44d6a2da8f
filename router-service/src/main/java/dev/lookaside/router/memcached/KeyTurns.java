package dev.lookaside.router.memcached;

import static java.util.Objects.requireNonNull;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.ReplyHandler;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Lets one operation at a time work on a key. Without turns, n appends in flight would each probe the same value, and
 * need n rounds of n attempts. The clients' windows bound how many wait.
 */
final class KeyTurns {
    private final Executor loop;
    private final Map<Key, Queue<Runnable>> waiting = new HashMap<>();

    KeyTurns(Executor loop) {
        this.loop = loop;
    }

    /** Runs the operation in its turn. The turn ends when the operation replies to the handler it is given. */
    void take(Key key, ReplyHandler handler, Consumer<ReplyHandler> operation) {
        Runnable turn = () -> operation.accept(reply -> {
            pass(key);
            handler.onReply(reply);
        });
        Queue<Runnable> queue = waiting.get(key);
        if (queue == null) {
            waiting.put(key, new ArrayDeque<>(1));
            turn.run();
        } else {
            queue.add(turn);
        }
    }

    private void pass(Key key) {
        Runnable next = requireNonNull(waiting.get(key)).poll();
        if (next == null) {
            waiting.remove(key);
        } else {
            loop.execute(next);
        }
    }
}
