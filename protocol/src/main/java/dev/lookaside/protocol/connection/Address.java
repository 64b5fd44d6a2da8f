package dev.lookaside.protocol.connection;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a server listens. The host stays a name, and is resolved anew for each connection. */
public record Address(String host, int port) {
    private static final Pattern FORM = Pattern.compile("(?:\\[([0-9A-Fa-f:.%\\w]+)]|([\\w.-]+)):(\\d{1,5})");

    public Address {
        if (port < 1 || port > 65535) {
            throw new IllegalArgumentException("port " + port + " is not between 1 and 65535");
        }
    }

    /** Reads {@code host:port} or {@code [IPv6]:port}, or throws an {@link IllegalArgumentException}. */
    public static Address parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException('"' + text + "\" is not an address of the form host:port");
        }
        return new Address(parts.group(1) != null ? parts.group(1) : parts.group(2), Integer.parseInt(parts.group(3)));
    }

    @Override
    public String toString() {
        return (host.contains(":") ? '[' + host + ']' : host) + ':' + port;
    }
}
