package dev.lookaside.invalidator;

import dev.lookaside.invalidator.config.Settings;
import dev.lookaside.invalidator.state.FolderStore;
import dev.lookaside.invalidator.state.StateStore;
import dev.lookaside.invalidator.stream.Services;
import dev.lookaside.invalidator.stream.Shard;
import dev.lookaside.protocol.connection.Transport;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoopGroup;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The daemon without its admin port: every source, streaming from construction until it is closed. */
public final class Invalidator implements AutoCloseable {
    private final StateStore store;
    private final EventLoopGroup group;
    private final List<Shard> shards;

    public Invalidator(Settings settings, MeterRegistry registry) {
        store = new FolderStore(Path.of(settings.stateDir()));
        group = Transport.newGroup(1, "routers");
        Services services = new Services(settings, store, group, registry);
        shards = settings.sources().stream()
                .map(source -> new Shard(source, services))
                .toList();
        shards.forEach(Shard::start);
    }

    public boolean isStreaming() {
        return shards.stream().allMatch(Shard::isStreaming);
    }

    /** Each reason why a key might stay stale. None means that all is well. */
    public List<String> problems() {
        return shards.stream()
                .flatMap(shard -> shard.problems().stream().map(problem -> shard.name() + ": " + problem))
                .toList();
    }

    @Override
    public void close() {
        shards.forEach(Shard::stop);
        store.close();
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
}
