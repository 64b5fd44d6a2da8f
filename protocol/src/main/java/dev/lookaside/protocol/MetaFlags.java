package dev.lookaside.protocol;

import org.jspecify.annotations.Nullable;

/**
 * The flags of a meta command or of its reply: tokens that are one letter and an optional argument. They are kept as
 * written, because only the server can say which are valid.
 *
 * @param text the tokens, each with a space before it, one char for each byte
 */
public record MetaFlags(String text) {
    public static final MetaFlags NONE = new MetaFlags("");

    /** Flags from tokens separated by spaces, such as {@code "v c N10"}. */
    public static MetaFlags of(String tokens) {
        return tokens.isEmpty() ? NONE : new MetaFlags(' ' + tokens);
    }

    public boolean has(char flag) {
        return find(flag) >= 0;
    }

    /** Whether each of these flags is one of the letters. */
    public boolean hasOnly(String letters) {
        for (int at = 0; at + 1 < text.length(); at++) {
            if (text.charAt(at) == ' ' && letters.indexOf(text.charAt(at + 1)) < 0) {
                return false;
            }
        }
        return true;
    }

    /** What follows the flag's letter, or null if the flag is absent. */
    public @Nullable String argument(char flag) {
        int at = find(flag);
        return at < 0 ? null : text.substring(at + 2, end(at));
    }

    /** The flag's argument as a signed or unsigned number, or {@code fallback} if it is absent or no number. */
    public long number(char flag, long fallback) {
        String digits = argument(flag);
        if (digits == null) {
            return fallback;
        }
        try {
            return digits.startsWith("-") ? Long.parseLong(digits) : Long.parseUnsignedLong(digits);
        } catch (NumberFormatException notANumber) {
            return fallback;
        }
    }

    /** These flags with one added, or changed in its place. */
    public MetaFlags with(char flag, String argument) {
        int at = find(flag);
        String token = " " + flag + argument;
        return new MetaFlags(at < 0 ? text + token : text.substring(0, at) + token + text.substring(end(at)));
    }

    public MetaFlags without(char flag) {
        int at = find(flag);
        return at < 0 ? this : new MetaFlags(text.substring(0, at) + text.substring(end(at)));
    }

    private int find(char flag) {
        for (int at = 0; at + 1 < text.length(); at++) {
            if (text.charAt(at) == ' ' && text.charAt(at + 1) == flag) {
                return at;
            }
        }
        return -1;
    }

    private int end(int tokenStart) {
        int space = text.indexOf(' ', tokenStart + 1);
        return space < 0 ? text.length() : space;
    }
}
