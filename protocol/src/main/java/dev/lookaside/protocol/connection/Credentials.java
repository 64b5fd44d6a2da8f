package dev.lookaside.protocol.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;

/** A user and a password for memcached's text authentication. */
public record Credentials(String user, String password) {
    /** Reads memcached's auth file: a line {@code user:password} for each. Its errors never quote a line. */
    public static List<Credentials> parse(String text) {
        List<Credentials> all = new ArrayList<>();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            if (line.matches("[^:\\s]+:\\S+")) {
                all.add(new Credentials(line.substring(0, line.indexOf(':')), line.substring(line.indexOf(':') + 1)));
            } else if (!line.isBlank()) {
                throw new IllegalArgumentException("line " + (i + 1) + " is not user:password, without spaces");
            }
        }
        if (all.isEmpty()) {
            throw new IllegalArgumentException("there is no user:password in it");
        }
        return List.copyOf(all);
    }

    /** The value of the set by which a client logs in. */
    public byte[] token() {
        return (user + ' ' + password).getBytes(UTF_8);
    }

    @Override
    public String toString() {
        return user + ":(hidden)";
    }
}
