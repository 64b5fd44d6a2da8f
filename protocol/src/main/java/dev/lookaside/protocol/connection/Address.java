package dev.lookaside.protocol.connection;

import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a server listens. The host stays a name, and is resolved anew for each connection.
 *
 * @param host for a Unix socket, {@code unix:} and its path; the port is then 0
 */
public record Address(String host, int port) {
    private static final String UNIX = "unix:";
    private static final Pattern FORM = Pattern.compile("(?:\\[([:.%\\w-]+)]|([\\w.-]+)):(\\d{1,5})");

    public Address {
        if (!host.startsWith(UNIX) && (port < 1 || port > 65535)) {
            throw new IllegalArgumentException("port " + port + " is not between 1 and 65535");
        }
    }

    /** Reads {@code host:port}, {@code [IPv6]:port} or {@code unix:PATH}, or throws an IllegalArgumentException. */
    public static Address parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (parts.matches()) {
            String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
            return new Address(host, Integer.parseInt(parts.group(3)));
        }
        if (text.matches(UNIX + "\\P{Cntrl}+")) {
            return new Address(text, 0);
        }
        throw new IllegalArgumentException('"' + text + "\" is not an address of the form host:port");
    }

    public boolean isUnix() {
        return host.startsWith(UNIX);
    }

    Path unixPath() {
        return Path.of(host.substring(UNIX.length()));
    }

    @Override
    public String toString() {
        return isUnix() ? host : (host.contains(":") ? '[' + host + ']' : host) + ':' + port;
    }
}
