package dev.lookaside.demo.live;

import static java.util.Objects.requireNonNull;

import dev.lookaside.protocol.connection.Address;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * One server of the topology.
 *
 * @param cluster null for what a whole region shares
 * @param host null for this machine
 */
public record Member(
        String name,
        String kind,
        String region,
        @Nullable String cluster,
        @Nullable String host,
        int port,
        @Nullable Integer adminPort,
        @Nullable Long pid) {

    public Member {
        requireNonNull(name, "a server has no name");
        requireNonNull(kind, "a server has no kind");
        requireNonNull(region, "a server has no region");
    }

    public Address address() {
        return new Address(host == null ? "127.0.0.1" : host, port);
    }

    public boolean is(String wanted) {
        return kind.equals(wanted);
    }

    public boolean isIn(Place place) {
        return region.equals(place.region()) && place.cluster().equals(cluster);
    }

    public URI url(String path) {
        return URI.create("http://" + address() + path);
    }

    URI adminUrl(String path) {
        return URI.create("http://" + new Address(address().host(), adminPort == null ? port : adminPort) + path);
    }
}
