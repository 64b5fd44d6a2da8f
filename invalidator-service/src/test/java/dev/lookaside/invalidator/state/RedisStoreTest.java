package dev.lookaside.invalidator.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookaside.devkit.Redis;
import dev.lookaside.invalidator.config.SettingsFile;
import dev.lookaside.invalidator.testing.Config;
import dev.lookaside.invalidator.testing.Eventually;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RedisStoreTest {
    private static final Redis REDIS = Redis.start("--requirepass", "s3cr3t");

    @TempDir
    private Path folder;

    @AfterAll
    static void stopRedis() {
        REDIS.close();
    }

    @Test
    void aDeposedLeaderCannotWriteAndLearnsThatItWasDeposed() throws IOException {
        try (StateStore frozen = open("one", "s3cr3t")) {
            assertThat(frozen.lead()).isTrue();
            frozen.save("main", "first");
            try (StateStore successor = open("one", "s3cr3t")) {
                assertThatThrownBy(() -> successor.save("main", "too early")).hasMessageContaining("does not lead");
                Eventually.check(() -> assertThat(successor.lead()).isTrue());
                assertThat(successor.load("main")).contains("first");
                successor.save("main", "second");

                assertThatThrownBy(() -> frozen.save("main", "stale")).hasMessageContaining("does not lead");
            }
            assertThatThrownBy(() -> frozen.save("main", "stale")).hasMessageContaining("does not lead");
            assertThat(frozen.lead())
                    .as("the lead is free, but another has had it")
                    .isFalse();
            assertThat(frozen.lead()).isTrue();
            assertThat(frozen.load("main")).contains("second");
        }
    }

    @Test
    void groupsAreApart() throws IOException {
        try (StateStore east = open("east", "s3cr3t");
                StateStore west = open("west", "s3cr3t")) {
            assertThat(east.lead() && west.lead()).isTrue();
            east.save("main", "east's");
            assertThat(west.load("main")).isEmpty();
        }
    }

    @Test
    void aWrongPasswordIsNamedAndNotShown() {
        try (StateStore store = open("two", "wr0ng")) {
            assertThatThrownBy(store::lead)
                    .hasMessageContainingAll(REDIS.address(), "WRONGPASS")
                    .hasMessageNotContaining("wr0ng");
        }
    }

    private StateStore open(String group, String password) {
        return StateStore.open(SettingsFile.read(new Config(folder)
                .source("main", "jdbc:mysql://127.0.0.1:1/app", "cdc", "")
                .cluster("a", "127.0.0.1:1")
                .set("redis", "'redis://:" + password + "@" + REDIS.address() + "'")
                .set("group", group)
                .write()));
    }
}
