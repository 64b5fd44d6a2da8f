package dev.lookaside.devkit.region;

import dev.lookaside.devkit.Ports;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One server's place in a topology.
 *
 * @param cluster null for what the whole region shares
 * @param adminPort null for a server that has none; the same as the port for one that has no other
 */
public record Node(
        String name,
        Kind kind,
        String region,
        @Nullable String cluster,
        int port,
        @Nullable Integer adminPort) {

    public String address() {
        return Ports.HOST + ":" + port;
    }

    public IntStream ports() {
        return adminPort == null
                ? IntStream.of(port)
                : IntStream.of(port, adminPort).distinct();
    }
}
