package dev.lookaside.invalidator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.invalidator.testing.Config;
import dev.lookaside.invalidator.testing.Daemon;
import dev.lookaside.invalidator.testing.RecordingRouter;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShutdownTest {
    @Test
    void aConnectionThatFailsAfterTheStopEndsTheSourceQuietly(@TempDir Path folder)
            throws IOException, InterruptedException {
        List<Throwable> uncaught = new CopyOnWriteArrayList<>();
        try (ServerSocket database = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                RecordingRouter router = new RecordingRouter()) {
            Config config = new Config(folder)
                    .source("mute", "jdbc:mysql://127.0.0.1:" + database.getLocalPort() + "/app", "cdc", "")
                    .cluster("a", router.address());
            Daemon daemon = new Daemon(config.write()).launch();
            Thread source = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().equals("source-mute"))
                    .findAny()
                    .orElseThrow();
            source.setUncaughtExceptionHandler((thread, failure) -> uncaught.add(failure));
            Socket connecting = database.accept();

            daemon.close();
            connecting.close();

            source.join();
            assertThat(uncaught).isEmpty();
        }
    }
}
