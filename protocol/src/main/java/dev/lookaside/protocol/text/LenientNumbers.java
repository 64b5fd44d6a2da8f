package dev.lookaside.protocol.text;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads numbers as memcached does through C's strtol: a sign is allowed, and white space ends the number. */
final class LenientNumbers {
    private static final Pattern NUMBER = Pattern.compile("\\s*+([+-]?)(\\d++)(?:\\s.*)?", Pattern.DOTALL);

    private LenientNumbers() {}

    static long signed(String token) {
        Matcher number = match(token);
        return Long.parseLong(number.group(1) + number.group(2));
    }

    static long unsigned(String token) {
        Matcher number = match(token);
        long magnitude = Long.parseUnsignedLong(number.group(2));
        if (!number.group(1).equals("-")) {
            return magnitude;
        }
        if (-magnitude < 0) {
            throw new NumberFormatException("negative");
        }
        return -magnitude;
    }

    private static Matcher match(String token) {
        Matcher number = NUMBER.matcher(token);
        if (!number.matches()) {
            throw new NumberFormatException("not a number");
        }
        return number;
    }
}
