package dev.lookaside.invalidator.sql;

import dev.lookaside.invalidator.database.TableName;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A cursor over a statement's words, names and punctuation. It drops comments and the contents of strings. */
final class Tokens {
    private static final Pattern VERSION_COMMENT = Pattern.compile("/\\*M?!\\d*");

    private final String sql;
    private int at;
    private String token = "";
    private boolean quoted;

    Tokens(String sql) {
        this.sql = sql;
        next();
    }

    boolean atEnd() {
        return token.isEmpty() && at >= sql.length();
    }

    /** Whether the current token is one of these keywords or marks. */
    boolean is(String... keywords) {
        return !quoted && Arrays.stream(keywords).anyMatch(token::equalsIgnoreCase);
    }

    /** Steps over the current token if it is one of these. */
    boolean accept(String... keywords) {
        boolean found = is(keywords);
        if (found) {
            next();
        }
        return found;
    }

    void skipAll(String... keywords) {
        while (is(keywords)) {
            next();
        }
    }

    /** Steps past the next token that is this keyword, and says whether there was one. */
    boolean skipPast(String keyword) {
        while (!atEnd() && !is(keyword)) {
            next();
        }
        return accept(keyword);
    }

    /** Whether the current token could name a table, which a number, a string or a mark cannot. */
    boolean isName() {
        return quoted
                ? !token.equals("'")
                : !token.isEmpty()
                        && isWordPart(token.charAt(0))
                        && !token.chars().allMatch(Character::isDigit);
    }

    /** Reads {@code table} or {@code schema.table}. */
    TableName table(String defaultSchema) {
        String first = next();
        return accept(".") ? new TableName(first, next()) : new TableName(defaultSchema, first);
    }

    /** Returns the current token, without its quotes, and moves on. */
    String next() {
        String current = token;
        skipBlanks();
        quoted = at < sql.length() && "`\"'".indexOf(sql.charAt(at)) >= 0;
        token = quoted ? readQuoted(sql.charAt(at++)) : readWord();
        return current;
    }

    private void skipBlanks() {
        while (at < sql.length()) {
            if (sql.charAt(at) <= ' ') {
                at++;
            } else if (sql.startsWith("/*", at)) {
                // The server runs what stands in a version comment.
                Matcher version = VERSION_COMMENT.matcher(sql).region(at, sql.length());
                at = version.lookingAt() ? version.end() : after("*/", at + 2);
            } else if (sql.startsWith("*/", at) && !sql.startsWith("*/*", at)) {
                at += 2;
            } else if (sql.charAt(at) == '#' || isDashComment()) {
                at = after("\n", at);
            } else {
                return;
            }
        }
    }

    private boolean isDashComment() {
        return sql.startsWith("--", at) && at + 2 < sql.length() && sql.charAt(at + 2) <= ' ';
    }

    private int after(String end, int from) {
        int found = sql.indexOf(end, from);
        return found < 0 ? sql.length() : found + end.length();
    }

    /** Double quotes may hold a name, under ANSI_QUOTES, so only single quotes hide their text. */
    private String readQuoted(char quote) {
        StringBuilder text = new StringBuilder();
        while (at < sql.length()) {
            char character = sql.charAt(at++);
            boolean doubled = character == quote && at < sql.length() && sql.charAt(at) == quote;
            if (doubled || (character == '\\' && quote != '`')) {
                at++;
            } else if (character == quote) {
                break;
            }
            text.append(character);
        }
        return quote == '\'' ? "'" : text.toString();
    }

    private String readWord() {
        if (at >= sql.length()) {
            return "";
        }
        int start = at++;
        while (isWordPart(sql.charAt(start)) && at < sql.length() && isWordPart(sql.charAt(at))) {
            at++;
        }
        return sql.substring(start, at);
    }

    private static boolean isWordPart(char character) {
        return Character.isLetterOrDigit(character) || character == '_' || character == '$' || character > 0x7f;
    }
}
