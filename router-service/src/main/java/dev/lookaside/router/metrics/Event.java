package dev.lookaside.router.metrics;

/** What the router counts apart from requests. Each becomes the metric {@code lookaside_router_<name>_total}. */
public enum Event {
    CONNECTIONS_OPENED("Client connections accepted"),
    CONNECTIONS_CLOSED("Client connections that have ended"),
    CONNECTIONS_REFUSED("Client connections refused at the connection limit"),
    CONNECTIONS_EVICTED("Clients dropped for holding memory while the process was over its budget"),
    BAD_REQUESTS("Requests refused as malformed or too large"),
    BINARY_CLIENTS("Clients that spoke the binary protocol"),
    READS_REPEATED("Values dropped and fetched again later, because their client was not reading");

    private final String description;

    Event(String description) {
        this.description = description;
    }

    public String description() {
        return description;
    }
}
