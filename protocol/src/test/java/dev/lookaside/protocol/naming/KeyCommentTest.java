package dev.lookaside.protocol.naming;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.protocol.Key;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyCommentTest {
    @Test
    void writesOrdinaryKeysAsTheyAre() {
        assertThat(KeyComment.prepend(List.of(Key.of("user:1"), Key.of("name:a%20b")), "UPDATE t"))
                .isEqualTo("/* invalidate: user:1 name:a%20b */ UPDATE t");
        assertThat(KeyComment.prepend(List.of(), "UPDATE t")).isEqualTo("UPDATE t");
    }

    @Test
    void anyKeySurvivesAndNoneEndsTheComment() {
        byte[] alphabet = {'%', '%', '*', '/', '2', 'A', '?', '\'', '\\', '{', (byte) 0xc3, (byte) 0xff};
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            byte[] bytes = new byte[1 + random.nextInt(8)];
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = alphabet[random.nextInt(alphabet.length)];
            }
            String sql = KeyComment.prepend(List.of(Key.of(bytes)), "DO 1");
            assertThat(sql).matches("/\\* invalidate: [%/0-9A-F]+ \\*/ DO 1");
            assertThat(KeyComment.parse(sql)).containsExactly(Key.of(bytes));
        }
    }

    @Test
    void readsEveryLeadingComment() {
        String sql = " -- a note\n# another\n/* trace=1 */ /*INVALIDATE:a\n b*/ /* invalidate: b é */ UPDATE t";
        assertThat(KeyComment.parse(sql)).containsExactly(Key.of("a"), Key.of("b"), Key.of("é"));
    }

    @Test
    void fitsHandWrittenKeysAsATemplateWould() {
        KeyTemplate template = KeyTemplate.parse("k:{v}");
        assertThat(KeyComment.parse("/* invalidate: k:" + "x".repeat(300) + " k:%%20\u0001 */ DO 1"))
                .containsExactly(template.key("x".repeat(300)), template.key(" \u0001"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "UPDATE t SET c = '/* invalidate: a */'",
                "UPDATE t /* invalidate: a */ SET c = 1",
                "-- /* invalidate: a */",
                "/* invalidate: a",
                "/*/ invalidate: a",
                ""
            })
    void findsNoKeysElsewhere(String sql) {
        assertThat(KeyComment.parse(sql)).isEmpty();
    }
}
