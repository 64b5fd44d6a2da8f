package dev.lookaside.router.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.devkit.Memcached;
import dev.lookaside.router.testing.Configs;
import dev.lookaside.router.testing.Rig;
import dev.lookaside.router.testing.TestRouter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class MemccapableTest {
    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void passesEveryTextAndBinaryTest() throws Exception {
        String[] servers = rig.memcacheds(3).stream().map(Memcached::address).toArray(String[]::new);
        TestRouter router = rig.router(TestRouter.with(Configs.onePool(servers)).flushEnabled());
        Process run = new ProcessBuilder("memccapable", "-t", "60", "-h", "127.0.0.1", "-p", "" + router.port())
                .redirectErrorStream(true)
                .start();
        String report = new String(run.getInputStream().readAllBytes(), UTF_8);
        assertThat(report.lines().filter(line -> line.endsWith("[pass]")))
                .as(report)
                .hasSize(54);
        assertThat(run.waitFor()).isZero();
    }
}
