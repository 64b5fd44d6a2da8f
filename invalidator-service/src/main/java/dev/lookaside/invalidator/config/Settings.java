package dev.lookaside.invalidator.config;

import dev.lookaside.protocol.connection.Address;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code invalidator} in the config file. A constructor that refuses a value says why in words for
 * the operator, and {@link SettingsFile} adds the place.
 *
 * @param clusters each cluster's routers, any one of which will do
 * @param heartbeat how often an idle database must show that the connection is alive
 */
public record Settings(
        @DefaultValue("state") String stateDir,
        @DefaultValue List<Source> sources,
        @DefaultValue Map<String, List<Address>> clusters,
        @DefaultValue List<Rule> rules,
        @DefaultValue("1s") Duration heartbeat) {

    public Settings {
        require(!stateDir.isBlank(), "state-dir is empty");
        require(!sources.isEmpty(), "sources must list at least one database");
        require(!clusters.isEmpty(), "clusters must list at least one cluster with its routers");
        require(heartbeat.toMillis() >= 100, "heartbeat must be at least 100ms");
        clusters.forEach((name, routers) -> require(!routers.isEmpty(), "cluster " + name + " has no routers"));
        Set<String> names = new HashSet<>();
        sources.forEach(source -> require(names.add(source.name()), "two sources are named " + source.name()));
    }

    static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}
