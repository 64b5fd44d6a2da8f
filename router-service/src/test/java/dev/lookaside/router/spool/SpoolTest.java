package dev.lookaside.router.spool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lookaside.protocol.Key;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpoolTest {
    private static final String OWNER = "cache-0:11211";
    private static final List<Key> KEYS = List.of(Key.of("a"), Key.of("user:1"));

    /** Version 1 of the format with {@link #KEYS}. Every later release must read this. */
    private static final String VERSION_1 = "4c4b5350014b000001a2953afa000161716effc406757365723a31c89676ce";

    @TempDir
    Path folder;

    private Spool spool;

    @AfterEach
    void close() throws IOException {
        spool.close();
    }

    @Test
    void keysOutlastTheProcessUntilTheyAreDelivered() throws IOException {
        List<Key> keys = IntStream.range(0, 2500).mapToObj(n -> Key.of("k" + n)).toList();
        assertThat(reopen(1 << 20).add(keys)).isTrue();

        Backlog backlog = reopen(1 << 20);
        assertThat(backlog.status().keys()).isEqualTo(2500);
        assertThat(drain(backlog)).isEqualTo(keys);
        assertThat(reopen(1 << 20).next()).isNull();
    }

    @Test
    void readsVersionOne() throws IOException {
        Files.createDirectories(file().getParent());
        Files.write(file(), HexFormat.of().parseHex(VERSION_1));

        assertThat(drain(reopen(1 << 20))).isEqualTo(KEYS);
    }

    @Test
    void aKeyMayHoldAnyBytes() throws IOException {
        Key odd = Key.ofAnyBytes(new byte[] {' ', '\n', 0, -1});
        Key longest = Key.of("x".repeat(250));
        reopen(1 << 20).add(List.of(odd, longest));

        assertThat(drain(reopen(1 << 20))).containsExactly(odd, longest);
    }

    @Test
    void aTailThatIsTornAnywhereInTheLastRecordAsksForAFlush() throws IOException {
        reopen(1 << 20).add(KEYS);
        byte[] whole = Files.readAllBytes(file());
        for (int missing = 1; missing < 1 + "user:1".length() + 4; missing++) {
            Files.write(file(), Arrays.copyOf(whole, whole.length - missing));
            assertThat(reopen(1 << 20).next().flush()).isTrue();
        }
        Files.write(file(), new byte[0]);
        assertThat(reopen(1 << 20).next().flush()).isTrue();
    }

    @Test
    void anyChangedByteButThoseOfTheTimeAsksForAFlush() throws IOException {
        reopen(1 << 20).add(KEYS);
        byte[] whole = Files.readAllBytes(file());
        for (int at = 0; at < whole.length; at = at == SpoolFormat.STATE_OFFSET ? SpoolFormat.HEADER_BYTES : at + 1) {
            byte[] damaged = whole.clone();
            damaged[at] ^= 2;
            Files.write(file(), damaged);
            assertThat(reopen(1 << 20).next().flush()).as("byte %d", at).isTrue();
        }
    }

    @Test
    void anOverflowBecomesAFlushThatTakesNoRoom() throws IOException {
        Backlog backlog = reopen(100);
        for (int i = 0; i < 50; i++) {
            assertThat(backlog.add(KEYS)).isTrue();
            assertThat(Files.size(file())).isLessThanOrEqualTo(100);
        }

        assertThat(reopen(100).next().flush()).isTrue();
    }

    @Test
    void aFlushDoesNotCoverADeleteThatCameAfterItWasSent() throws IOException {
        Backlog backlog = reopen(1);
        backlog.add(KEYS);
        Chunk flush = backlog.next();
        backlog.add(KEYS);
        backlog.onDelivered(flush);

        assertThat(backlog.next().flush()).isTrue();
        backlog.onDelivered(backlog.next());
        assertThat(backlog.next()).isNull();
    }

    @Test
    void aFullDiskIsToldAndStillOwesAFlush() throws IOException {
        Backlog backlog = reopen(1 << 20);
        Path full = Path.of("/dev/full");
        Files.createDirectories(file().getParent());
        Files.createSymbolicLink(file(), Files.exists(full) ? full : folder.resolve("no/such/folder"));

        assertThat(backlog.add(KEYS)).isFalse();
        assertThat(backlog.next().flush()).isTrue();
    }

    @Test
    void aFileThatSomeoneRemovedBecomesAFlush() throws IOException {
        Backlog backlog = reopen(1 << 20);
        backlog.add(KEYS);
        Files.delete(file());

        assertThat(backlog.add(KEYS)).isTrue();
        assertThat(reopen(1 << 20).next().flush()).isTrue();
    }

    @Test
    void aFolderHasOneUser() throws IOException {
        reopen(1 << 20);

        assertThatThrownBy(() -> Spool.open(new SpoolSettings(folder, 1)))
                .hasMessageContaining(folder + " is in use by another router");
    }

    private Path file() {
        return folder.resolve("cache-0%3A11211/cache-0%3A11211.log");
    }

    private Backlog reopen(long maxBytes) throws IOException {
        if (spool != null) {
            spool.close();
        }
        spool = Spool.open(new SpoolSettings(folder, maxBytes));
        return spool.backlog(OWNER, OWNER);
    }

    private static List<Key> drain(Backlog backlog) {
        List<Key> keys = new ArrayList<>();
        for (Chunk chunk = backlog.next(); chunk != null; chunk = backlog.next()) {
            assertThat(chunk.flush()).isFalse();
            keys.addAll(chunk.keys());
            backlog.onDelivered(chunk);
        }
        return keys;
    }
}
