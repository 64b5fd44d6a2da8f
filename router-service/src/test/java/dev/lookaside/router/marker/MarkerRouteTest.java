package dev.lookaside.router.marker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lookaside.devkit.Redis;
import dev.lookaside.router.metrics.Event;
import dev.lookaside.router.testing.Configs;
import dev.lookaside.router.testing.Rig;
import dev.lookaside.router.testing.TestRouter;
import dev.lookaside.router.testing.Wire;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MarkerRouteTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @RegisterExtension
    final Rig rig = new Rig();

    private final Redis redis = rig.own(Redis.start("--appendfsync", "always"));

    @Test
    void eachWriterClearsOnlyItsOwnMarker() {
        TestRouter router = router("");
        Wire one = rig.wire(router);
        Wire other = rig.wire(router(""));
        assertThat(one.get("__marker__:k")).isEqualTo("0");

        assertThat(one.set("__marker__:k:w1", "")).isEqualTo("STORED");
        assertThat(other.set("__marker__:k:w2", "")).isEqualTo("STORED");
        assertThat(one.send("get __marker__:k __marker__:j\r\n").values().values())
                .containsExactly("2", "0");

        assertThat(other.ask("delete __marker__:k:w1")).isEqualTo("DELETED");
        assertThat(other.ask("delete __marker__:k:w1")).isEqualTo("NOT_FOUND");
        assertThat(one.get("__marker__:k")).isEqualTo("1");
        assertThat(one.ask("delete __marker__:k:w2")).isEqualTo("DELETED");
        assertThat(one.get("__marker__:k")).isEqualTo("0");
        assertThat(router.count(Event.MARKERS_SET)).isOne();
        assertThat(router.count(Event.MARKER_HITS)).isEqualTo(2);
    }

    @Test
    void aMarkerExpiresUnlessItIsTouchedAndATouchRevivesNone() {
        Wire wire = rig.wire(router(""));
        assertThat(wire.converse("set __marker__:k:kept 0 2 0\r\n\r\ntouch __marker__:k:kept 600\r\n"))
                .isEqualTo("STORED\r\nTOUCHED\r\n");
        wire.ask("set __marker__:k:orphan 0 2 0\r\n");

        await().atMost(PATIENCE).until(() -> wire.get("__marker__:k").equals("1"));

        assertThat(wire.ask("touch __marker__:k:orphan 600")).isEqualTo("NOT_FOUND");
        assertThat(wire.ask("delete __marker__:k:kept")).isEqualTo("DELETED");
        assertThat(wire.get("__marker__:k")).isEqualTo("0");
    }

    @Test
    void withoutRedisNothingSaysThatThereIsNoMarker() {
        Wire wire = rig.wire(router(""));
        wire.set("__marker__:k:w", "");
        redis.kill();
        Wire lateComer = rig.wire(router(""));

        assertThat(wire.get("__marker__:k")).isNull();
        assertThat(wire.set("__marker__:k:w2", "")).startsWith("SERVER_ERROR Redis: ");
        assertThat(lateComer.ask("delete __marker__:k:w")).startsWith("SERVER_ERROR Redis: ");

        redis.restart();
        await().atMost(PATIENCE).until(() -> "1".equals(wire.get("__marker__:k")));
        await().atMost(PATIENCE).until(() -> "1".equals(lateComer.get("__marker__:k")));
    }

    @Test
    void aFrozenRedisIsGivenUpOnAndFoundAgain() {
        Wire wire = rig.wire(router(", 'timeout': 200"));
        await().atMost(PATIENCE).until(() -> "0".equals(wire.get("__marker__:k")));
        redis.freeze();

        assertThat(wire.get("__marker__:k")).isNull();
        assertThat(wire.set("__marker__:k:w", "")).isEqualTo("SERVER_ERROR Redis: not connected");

        redis.thaw();
        await().atMost(PATIENCE).until(() -> "0".equals(wire.get("__marker__:k")));
    }

    @Test
    void aRedisThatIsFrozenAtStartUpIsFoundLater() {
        redis.freeze();
        Wire wire = rig.wire(router(""));
        assertThat(wire.get("__marker__:k")).isNull();

        redis.thaw();

        await().atMost(PATIENCE).until(() -> "0".equals(wire.get("__marker__:k")));
    }

    @Test
    void aRedisThatHasLostItsDataIsNotBelieved() {
        TestRouter router = router("");
        Wire wire = rig.wire(router);
        wire.set("__marker__:k:w", "");

        assertThat(rig.own(new Wire(redis.port())).ask("FLUSHALL")).isEqualTo("+OK");

        assertThat(wire.get("__marker__:k")).isNull();
        assertThat(rig.wire(router("")).get("__marker__:k")).isNull();
        assertThat(router.count(Event.MARKER_ERRORS)).isOne();
    }

    @Test
    void otherCommandsAreToldWhatWorks() {
        Wire wire = rig.wire(router(""));

        assertThat(List.of(wire.ask("incr __marker__:k:w 1"), wire.ask("delete __marker__:k"), wire.set("plain", "")))
                .allSatisfy(reply -> assertThat(reply).startsWith("CLIENT_ERROR markers take get"));
    }

    private TestRouter router(String options) {
        String more = options.isEmpty() ? ", 'timeout': 20000" : options;
        return rig.router(Configs.json("{'route': {'type': 'MarkerRoute', 'redis': '%s'%s}}", redis.address(), more));
    }
}
