package dev.lookaside.invalidator.database;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;

/**
 * Decodes text as the server does. Java lacks some of its legacy character sets and maps others differently, so the
 * server is asked for each of their characters, once. For one thread.
 */
public final class CharacterSets {
    private static final Map<String, Charset> UNICODE = Map.of(
            "ascii", UTF_8,
            "utf8", UTF_8,
            "utf8mb3", UTF_8,
            "utf8mb4", UTF_8,
            "ucs2", UTF_16BE,
            "utf16", UTF_16BE,
            "utf16le", UTF_16LE,
            "utf32", Charset.forName("UTF-32BE"));

    private final SqlConnection sql;
    private final Map<String, Map<ByteBuffer, String>> characters = new HashMap<>();

    public CharacterSets(DatabaseServer server) {
        sql = server.sql();
    }

    public String decode(byte[] bytes, String charset) throws SQLException {
        Charset unicode = UNICODE.get(charset);
        if (unicode != null) {
            return new String(bytes, unicode);
        }
        Map<ByteBuffer, String> known = characters.computeIfAbsent(charset, unused -> new HashMap<>());
        StringBuilder text = new StringBuilder();
        int at = 0;
        while (at < bytes.length) {
            int end = Math.min(bytes.length, at + lengthOfCharacter(bytes, at, charset));
            String character = known.get(ByteBuffer.wrap(bytes, at, end - at));
            if (character == null) {
                byte[] code = Arrays.copyOfRange(bytes, at, end);
                character = sql.value(
                        "SELECT CONVERT(CONVERT(UNHEX(?) USING " + TableName.quote(charset) + ") USING utf8mb4)",
                        HexFormat.of().formatHex(code));
                known.put(ByteBuffer.wrap(code), character);
            }
            text.append(character);
            at = end;
        }
        return text.toString();
    }

    private static int lengthOfCharacter(byte[] bytes, int at, String charset) {
        int lead = Byte.toUnsignedInt(bytes[at]);
        if (lead <= 0x80) {
            return 1;
        }
        return switch (charset) {
            case "big5", "euckr", "gb2312", "gbk" -> 2;
            case "sjis", "cp932" -> lead >= 0xa0 && lead < 0xe0 ? 1 : 2;
            case "ujis", "eucjpms" -> lead == 0x8f ? 3 : 2;
            case "gb18030" -> at + 1 < bytes.length && bytes[at + 1] >= '0' && bytes[at + 1] <= '9' ? 4 : 2;
            default -> 1;
        };
    }
}
