package dev.lookaside.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.lookaside.devkit.Ports;
import dev.lookaside.protocol.Key;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** What a client does when nothing listens where its router should be. */
class WithoutRouterTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final String nowhere = "127.0.0.1:" + Ports.free();

    @AutoClose
    private final Lookaside lookaside =
            Lookaside.builder().routers(nowhere).bulkhead(3, PATIENCE).build();

    private final Keyspace<Integer, String> names = lookaside.keyspace("name:{id}", Codec.string());

    @Test
    void oneLoadServesTheBatchInTheOrderAsked() {
        List<Set<Integer>> loads = new ArrayList<>();

        Map<Integer, String> found = names.getAll(List.of(3, 1, 2, 3), missing -> {
            loads.add(missing);
            return Map.of(1, "one", 3, "three", 9, "not asked for");
        });

        assertThat(found).containsExactly(Map.entry(3, "three"), Map.entry(1, "one"));
        assertThat(loads).containsExactly(Set.of(1, 2, 3));
    }

    @Test
    void anEmptyBatchLoadsNothing() {
        assertThat(names.getAll(List.of(), missing -> Map.of(1, "one"))).isEmpty();
        assertThat(lookaside.stats().count(Event.LOAD)).isZero();
    }

    @Test
    void aBlockingLoaderRunsOnTheCallersThreadAndMayReadTheCacheItself() {
        Loader<Integer, Optional<String>> threadName =
                id -> Optional.of(Thread.currentThread().getName());

        assertThat(names.get(1, id -> names.get(2, threadName)))
                .contains(Thread.currentThread().getName());
    }

    @Test
    void aReactiveLoaderIsCalledWhereItMayBlock() {
        Mono<String> read =
                names.reactive().get(1, id -> Mono.just(Thread.currentThread().getName()));

        assertThat(read.block(PATIENCE)).startsWith("boundedElastic");
    }

    @Test
    void aBlockingReadOnTheEventLoopIsRefusedInsteadOfHanging() {
        Sinks.One<String> row = Sinks.one();
        CompletableFuture<Optional<String>> nested = names.reactive()
                .get(1, id -> row.asMono())
                .map(value -> names.get(2, id -> Optional.empty()))
                .toFuture();
        row.tryEmitValue("one");

        assertThat(nested).failsWithin(PATIENCE).withThrowableThat().withMessageContaining("use reactive()");
    }

    @Test
    void aLoadersFailureReachesTheCaller() {
        RuntimeException unchecked = new IllegalStateException();
        SQLException checked = new SQLException();
        Error fatal = new NoClassDefFoundError();

        assertThatThrownBy(() -> names.get(1, id -> {
                    throw unchecked;
                }))
                .isSameAs(unchecked);
        assertThatThrownBy(() -> names.get(1, id -> {
                    throw checked;
                }))
                .isInstanceOf(LoadException.class)
                .hasCause(checked);
        assertThatThrownBy(() -> names.get(1, id -> {
                    throw fatal;
                }))
                .isSameAs(fatal);
        assertThatThrownBy(() -> names.getAll(List.of(1), ids -> null)).hasMessage("a loader returned null");
    }

    @Test
    void theBulkheadCapsConcurrentLoadsAndLetsEveryoneThroughInTurn() {
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        Sinks.Empty<Void> database = Sinks.empty();

        CompletableFuture<List<String>> reads = Flux.range(0, 100)
                .flatMap(each -> names.reactive().get(each, id -> {
                    most.accumulateAndGet(running.incrementAndGet(), Math::max);
                    return database.asMono().thenReturn("name").doOnNext(name -> running.decrementAndGet());
                }))
                .collectList()
                .toFuture();
        await().atMost(PATIENCE).until(() -> lookaside.stats().count(Event.MISS) == 100 && running.get() >= 3);
        database.tryEmitEmpty();

        assertThat(reads.join()).hasSize(100);
        assertThat(most).hasValue(3);
    }

    @Test
    void aReadThatFindsNoPlaceInTimeFailsAndACancelledLoadMakesRoom() {
        try (Lookaside narrow =
                Lookaside.builder().routers(nowhere).bulkhead(1, Duration.ZERO).build()) {
            Keyspace<Integer, String> few = narrow.keyspace("name:{id}", Codec.string());
            Disposable stuck = few.reactive().get(1, id -> Mono.never()).subscribe();
            await().atMost(PATIENCE).until(() -> narrow.stats().count(Event.LOAD) == 1);

            assertThatThrownBy(() -> few.get(2, id -> Optional.of("two"))).isInstanceOf(BulkheadFullException.class);
            stuck.dispose();
            assertThat(few.get(2, id -> Optional.of("two"))).contains("two");
        }
    }

    @Test
    void aReadInsideABlockingLoaderUsesItsPlaceAndOtherThreadsDoNot() {
        try (Lookaside narrow =
                Lookaside.builder().routers(nowhere).bulkhead(1, Duration.ZERO).build()) {
            Keyspace<Integer, String> few = narrow.keyspace("name:{id}", Codec.string());

            Optional<String> outer = few.get(1, id -> {
                Optional<String> inner = few.get(2, same -> Optional.of("two"));
                assertThat(CompletableFuture.supplyAsync(() -> few.get(3, same -> Optional.of("three"))))
                        .failsWithin(PATIENCE)
                        .withThrowableThat()
                        .withCauseInstanceOf(BulkheadFullException.class);
                return inner;
            });

            assertThat(outer).contains("two");
            few.reactive().get(4, id -> Mono.never()).onErrorComplete().subscribe();
            assertThatThrownBy(() -> few.get(5, id -> Optional.of("five"))).isInstanceOf(BulkheadFullException.class);
        }
    }

    @Test
    void closingEndsReadsInProgressAndRefusesNewOnes() {
        CompletableFuture<String> stuck =
                names.reactive().get(1, id -> Mono.never()).toFuture();
        await().atMost(PATIENCE).until(() -> lookaside.stats().count(Event.LOAD) == 1);

        lookaside.close();

        assertThat(stuck).failsWithin(PATIENCE).withThrowableThat().withMessageContaining("closed");
        assertThatThrownBy(() -> names.get(1, id -> Optional.empty())).hasMessageContaining("closed");
    }

    @Test
    void badSettingsAreNamed() {
        assertThatThrownBy(() -> Lookaside.builder().build()).hasMessageContaining("at least one router");
        assertThatThrownBy(() -> Lookaside.builder().timeout(Duration.ZERO)).hasMessageContaining("timeout");
        assertThatThrownBy(() -> names.expiringAfter(Duration.ofDays(31))).hasMessageContaining("30 days");
        assertThatThrownBy(() -> names.cachingAbsenceFor(Duration.ofMillis(5))).hasMessageContaining("1 second");
    }

    @Test
    void aListIsTheIdOfATemplateWithSeveralPlaceholders() {
        Keyspace<List<?>, String> pairs = lookaside.keyspace("pair:{a}:{b}", Codec.string());

        assertThat(pairs.key(List.of(7, "x y"))).isEqualTo(Key.of("pair:7:x%20y"));
    }
}
