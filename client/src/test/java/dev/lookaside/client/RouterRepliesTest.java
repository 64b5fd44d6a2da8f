package dev.lookaside.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.protocol.Key;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How the client takes stale values, and deletes that a router refuses or can only queue. */
class RouterRepliesTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Key KEY = Key.of("name:1");
    private static final String OLD_HIT = "VALUE name:1 1001 3\nold\nEND\n";

    @Test
    void onlyAKeyspaceThatAcceptsStaleValuesGetsOne() throws IOException {
        try (ScriptedRouter router = new ScriptedRouter(line -> "LVALUE name:1 1 1001 3\nold\nEND\n");
                Lookaside client = clientOf(router)) {
            assertThat(names(client).acceptingStale().get(1, id -> Optional.of("new")))
                    .contains("old");
            assertThat(names(client).get(1, id -> Optional.of("new"))).contains("new");
        }
    }

    @Test
    void aPlaceholderIsNotAStaleValue() throws IOException {
        try (ScriptedRouter router = new ScriptedRouter(line -> "LVALUE name:1 1 0 0\n\nEND\n");
                Lookaside client = clientOf(router)) {
            assertThat(names(client).acceptingStale().get(1, id -> Optional.of("new")))
                    .contains("new");
        }
    }

    @Test
    void aKeyWhoseDeleteWasRefusedIsNotReadFromTheCache() throws IOException {
        try (ScriptedRouter router = deleting("SERVER_ERROR disk full", false);
                Lookaside client = clientOf(router)) {
            client.invalidate(List.of(KEY)).join();

            assertThat(names(client).get(1, id -> Optional.of("new"))).contains("new");
        }
    }

    @Test
    void aDeleteHasGoneThroughWhenEveryRouterHasQueuedIt() throws IOException {
        try (ScriptedRouter first = deleting("NOT_FOUND", true);
                ScriptedRouter second = deleting("NOT_FOUND", true);
                Lookaside client = clientOf(first, second)) {
            client.invalidate(List.of(KEY)).join();

            assertThat(List.of(first, second)).allMatch(router -> router.received.contains("delete name:1"));
            assertThat(client.stats().pendingDeletes()).isZero();
        }
    }

    @Test
    void aDeleteThatOneRouterQueuedAndAnotherRefusedIsStillPending() throws IOException {
        try (ScriptedRouter first = deleting("NOT_FOUND", true);
                ScriptedRouter second = deleting("SERVER_ERROR disk full", false);
                Lookaside client = clientOf(first, second)) {
            client.invalidate(List.of(KEY)).join();

            assertThat(client.stats().pendingDeletes()).isOne();
        }
    }

    private static ScriptedRouter deleting(String answer, boolean queued) throws IOException {
        return new ScriptedRouter(line -> switch (line) {
            case "delete name:1" -> answer + "\n";
            case "get __lookaside__.queued" -> queued ? "VALUE __lookaside__.queued 0 1\n1\nEND\n" : "END\n";
            default -> OLD_HIT;
        });
    }

    private static Lookaside clientOf(ScriptedRouter... routers) {
        return Lookaside.builder()
                .routers(Stream.of(routers).map(ScriptedRouter::address).toArray(String[]::new))
                .timeout(PATIENCE)
                .leaseWait(Duration.ZERO)
                .build();
    }

    private static Keyspace<Integer, String> names(Lookaside client) {
        return client.keyspace("name:{id}", Codec.string());
    }
}
