package dev.lookaside.protocol.naming;

import java.util.ArrayList;
import java.util.List;
import java.util.StringTokenizer;

/** Reads the comments before a statement's first word. Anything later may be inside a string, so it is data. */
final class LeadingComments {
    private LeadingComments() {}

    /** The words of every leading block comment that starts with the label, in any letter case. */
    static List<String> words(String label, String sql) {
        List<String> words = new ArrayList<>();
        int at = 0;
        while (at < sql.length()) {
            if (Character.isWhitespace(sql.charAt(at))) {
                at++;
            } else if (sql.startsWith("--", at) || sql.startsWith("#", at)) {
                int end = sql.indexOf('\n', at);
                at = end < 0 ? sql.length() : end;
            } else {
                int end = sql.startsWith("/*", at) ? sql.indexOf("*/", at + 2) : -1;
                if (end < 0) {
                    break;
                }
                addWords(label, sql.substring(at + 2, end).stripLeading(), words);
                at = end + 2;
            }
        }
        return words;
    }

    private static void addWords(String label, String comment, List<String> words) {
        if (comment.regionMatches(true, 0, label, 0, label.length())) {
            StringTokenizer tokens = new StringTokenizer(comment.substring(label.length()));
            while (tokens.hasMoreTokens()) {
                words.add(tokens.nextToken());
            }
        }
    }
}
