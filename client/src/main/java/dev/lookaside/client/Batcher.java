package dev.lookaside.client;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/**
 * Gathers what all reads ask in one turn of the event loop into one round trip, with each key in it once. Their answers
 * arrive in one turn too, so the reads that depend on them travel together again. Owned by the event loop.
 */
final class Batcher {
    private final Executor loop;
    private final Routers routers;
    private final Stats stats;
    private List<Question> questions = new ArrayList<>();

    Batcher(Executor loop, Routers routers, Stats stats) {
        this.loop = loop;
        this.routers = routers;
        this.stats = stats;
    }

    /** Keys that no router answered for are left out. A key must always be asked for with the same command. */
    CompletableFuture<Map<Key, Reply>> ask(Collection<Key> keys, Function<Key, Request> command, Cost cost) {
        if (keys.isEmpty()) {
            return CompletableFuture.completedFuture(Map.of());
        }
        if (questions.isEmpty()) {
            loop.execute(this::send);
        }
        Question question = new Question(keys, command, cost, new CompletableFuture<>());
        questions.add(question);
        return question.answer();
    }

    private void send() {
        List<Question> sent = questions;
        questions = new ArrayList<>();
        Map<Key, Request> requests = new LinkedHashMap<>();
        sent.forEach(question -> question.keys().forEach(key -> requests.computeIfAbsent(key, question.command())));
        stats.add(Event.ROUND_TRIP, 1);
        sent.stream().map(Question::cost).distinct().forEach(cost -> cost.addShared(Event.ROUND_TRIP));
        routers.send(requests, replies -> sent.forEach(question -> answer(question, replies)));
    }

    /** A lease goes to the first who asked for its key. The others wait, as the router would have told them to. */
    private static void answer(Question question, Map<Key, Reply> replies) {
        Map<Key, Reply> own = new HashMap<>();
        for (Key key : question.keys()) {
            Reply reply = replies.get(key);
            if (reply != null) {
                own.put(key, reply);
                if (reply.status() == Status.LEASE) {
                    replies.put(key, Reply.lease(Reply.WAIT_TOKEN, reply.flags(), reply.value()));
                }
            }
        }
        question.answer().complete(own);
    }

    private record Question(
            Collection<Key> keys,
            Function<Key, Request> command,
            Cost cost,
            CompletableFuture<Map<Key, Reply>> answer) {}
}
