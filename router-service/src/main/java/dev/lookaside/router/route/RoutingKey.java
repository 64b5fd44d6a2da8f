package dev.lookaside.router.route;

import dev.lookaside.protocol.Key;

/** The part of a key that decides where it goes: all before the first {@code |#|}. */
public final class RoutingKey {
    private RoutingKey() {}

    public static int length(Key key) {
        byte[] bytes = key.bytes();
        for (int at = 0; at + 2 < bytes.length; at++) {
            if (bytes[at] == '|' && bytes[at + 1] == '#' && bytes[at + 2] == '|') {
                return at;
            }
        }
        return bytes.length;
    }
}
