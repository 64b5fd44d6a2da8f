package dev.lookaside.invalidator.delivery;

import dev.lookaside.protocol.connection.Address;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoopGroup;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** One source's lanes, one for each cluster. Thread-safe. */
public final class Delivery implements AutoCloseable {
    private final Map<String, Lane> lanes = new LinkedHashMap<>();

    public Delivery(String source, Map<String, List<Address>> clusters, EventLoopGroup group, MeterRegistry registry) {
        clusters.forEach((cluster, addresses) -> {
            List<RouterLink> routers = addresses.stream()
                    .map(address -> new RouterLink(group, address))
                    .toList();
            lanes.put(cluster, new Lane(source + " to " + cluster, routers, new LaneMeters(registry, source, cluster)));
        });
    }

    /** Queues the batch for every cluster. Waits while one of them has no room. */
    public void submit(Batch batch) throws InterruptedException {
        for (Lane lane : lanes.values()) {
            lane.submit(batch);
        }
    }

    /** The progress that every cluster has acknowledged, once there is any. */
    public Optional<Progress> acknowledged() {
        Progress slowest = null;
        for (Lane lane : lanes.values()) {
            Progress progress = lane.acknowledged();
            if (progress == null) {
                return Optional.empty();
            }
            slowest = slowest == null || progress.sequence() < slowest.sequence() ? progress : slowest;
        }
        return Optional.ofNullable(slowest);
    }

    public Lane lane(String cluster) {
        return Objects.requireNonNull(lanes.get(cluster), cluster);
    }

    public List<String> problems() {
        List<String> problems = new ArrayList<>();
        lanes.forEach((cluster, lane) ->
                lane.problem().ifPresent(problem -> problems.add("cluster " + cluster + ": " + problem)));
        return problems;
    }

    @Override
    public void close() {
        lanes.values().forEach(Lane::close);
    }
}
