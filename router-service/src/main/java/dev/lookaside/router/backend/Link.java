package dev.lookaside.router.backend;

import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.connection.Connection;
import dev.lookaside.protocol.connection.ConnectionObserver;
import dev.lookaside.router.memcached.LeaseAdapter;
import dev.lookaside.router.metrics.Histogram;
import io.netty.channel.EventLoop;
import org.jspecify.annotations.Nullable;

/** One event loop's connection to one member, opened on first use and again after it breaks. Owned by that loop. */
final class Link implements ConnectionObserver {
    private final EventLoop loop;
    private final Member member;
    private final Histogram latency = Histogram.ofLatency();
    private final Histogram batchSize = Histogram.ofBatchSize();
    private @Nullable LeaseAdapter adapter;

    Link(EventLoop loop, Member member) {
        this.loop = loop;
        this.member = member;
    }

    void send(Request request, ReplyHandler handler) {
        if (adapter == null || !adapter.connection().isOpen()) {
            adapter = new LeaseAdapter(loop, Connection.open(loop, member.peer(), this), member.place());
        }
        adapter.send(request, handler);
    }

    Histogram latency() {
        return latency;
    }

    Histogram batchSize() {
        return batchSize;
    }

    @Override
    public void onBatch(int requests) {
        batchSize.record(requests);
    }

    @Override
    public void onAnswer(long latencyNanos) {
        latency.record(latencyNanos);
    }
}
