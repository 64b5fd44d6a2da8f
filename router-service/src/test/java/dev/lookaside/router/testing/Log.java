package dev.lookaside.router.testing;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.LoggerFactory;

/** Listens to the log, which is where Netty's leak detection and the router's own bugs are reported. */
final class Log extends AppenderBase<ILoggingEvent> implements AutoCloseable {
    private final List<String> lines = new CopyOnWriteArrayList<>();
    private final Logger root = (Logger) LoggerFactory.getLogger("ROOT");

    Log() {
        start();
        root.addAppender(this);
    }

    List<String> lines(String part) {
        return lines.stream().filter(line -> line.contains(part)).toList();
    }

    void assertNoLeakOrBug() {
        assertThat(lines).noneMatch(line -> line.contains("LEAK:") || line.contains("internal error"));
    }

    @Override
    protected void append(ILoggingEvent event) {
        lines.add(event.getFormattedMessage());
    }

    /** Netty reports a buffer that was collected without a release when the next one is allocated. */
    @Override
    public void close() {
        assertThat(ResourceLeakDetector.isEnabled()).isTrue();
        System.gc();
        ByteBufAllocator.DEFAULT.directBuffer().release();
        root.detachAppender(this);
    }
}
