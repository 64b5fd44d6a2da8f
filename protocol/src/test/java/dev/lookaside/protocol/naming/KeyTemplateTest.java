package dev.lookaside.protocol.naming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.lookaside.protocol.Key;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Year;
import java.util.HexFormat;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class KeyTemplateTest {
    private static final KeyTemplate TEMPLATE = KeyTemplate.parse("k:{v}");
    private static final String ID = "123e4567-e89b-12d3-a456-426614174000";

    static Stream<Arguments> spellings() {
        return Stream.of(
                arguments(null, "%N"),
                arguments("%N", "%25N"),
                arguments("", ""),
                arguments("a b\n\u007fé😀", "a%20b%0A%7Fé😀"),
                arguments(-7, "-7"),
                arguments(new BigInteger("18446744073709551615"), "18446744073709551615"),
                arguments(true, "1"),
                arguments(new BigDecimal("100.500"), "100.5"),
                arguments(new BigDecimal("100.00"), "100"),
                arguments(new BigDecimal("0.00"), "0"),
                arguments(new byte[] {(byte) 0xab, 0, 0}, "ab0000"),
                arguments(UUID.fromString(ID), ID),
                arguments(DayOfWeek.MONDAY, "MONDAY"),
                arguments(Year.of(2024), "2024"),
                arguments(LocalDate.of(987, 2, 3), "0987-02-03"),
                arguments(LocalDateTime.parse("2024-02-03T04:05"), "2024-02-03T04:05:00"),
                arguments(LocalDateTime.parse("2024-02-03T04:05:06.120"), "2024-02-03T04:05:06.12"),
                arguments(OffsetDateTime.parse("2024-02-03T04:05+02:00"), "2024-02-03T02:05:00Z"),
                arguments(LocalTime.of(4, 5), "04:05:00"),
                arguments(Duration.ofHours(-838).minusMillis(500), "-838:00:00.5"));
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void spellsEachTypeOneWay(Object value, String expected) {
        assertThat(TEMPLATE.key(value)).isEqualTo(Key.of("k:" + expected));
    }

    @Test
    void takesALoneNullAsOneValue() {
        assertThat(TEMPLATE.key((Object[]) null)).isEqualTo(Key.of("k:%N"));
    }

    @Test
    void fillsPlaceholdersInOrder() {
        KeyTemplate template = KeyTemplate.parse("follow:{from}:{to|lower}:v2");
        assertThat(template.columns()).containsExactly("from", "to");
        assertThat(template.prefix()).isEqualTo("follow:");
        assertThat(template.key("Ab", "ÉI\n")).isEqualTo(Key.of("follow:Ab:éi%0A:v2"));
    }

    @Test
    void givesAUuidOneSpellingHoweverItIsHeld() {
        KeyTemplate template = KeyTemplate.parse("k:{v|uuid}");
        assertThat(Stream.of(
                        UUID.fromString(ID), ID.toUpperCase(), HexFormat.of().parseHex(ID.replace("-", ""))))
                .allSatisfy(value -> assertThat(template.key(value)).isEqualTo(Key.of("k:" + ID)));
    }

    @Test
    void shortensOnlyPast250Bytes() {
        assertThat(TEMPLATE.key("x".repeat(248))).isEqualTo(Key.of("k:" + "x".repeat(248)));
        assertThat(TEMPLATE.key("x".repeat(249)))
                .isEqualTo(Key.of(
                        "k:" + "x".repeat(182) + "%H799f285d978fbe83d55d8abda838bbcd5d2d9162a1d3201674be4cf9d9f5b8c6"));
    }

    @Test
    void shortensBetweenCharacters() {
        assertThat(TEMPLATE.key("😀".repeat(99)).toString()).startsWith("k:" + "😀".repeat(45) + "%H");
    }

    @Test
    void namesAnEmptyKey() {
        assertThat(KeyTemplate.parse("{v}").key("")).isEqualTo(Key.of("%E"));
    }

    @Test
    void refusesValuesThatHaveNoSingleSpelling() {
        assertThatIllegalArgumentException().isThrownBy(() -> TEMPLATE.key(0.1)).withMessageContaining("Double");
        assertThatIllegalArgumentException().isThrownBy(() -> TEMPLATE.key(new Timestamp(0)));
        assertThatIllegalArgumentException().isThrownBy(() -> TEMPLATE.key(1, 2));
    }

    @ParameterizedTest
    @CsvSource({
        "'', is empty",
        "user:{id, unmatched brace",
        "user:{}, names no column",
        "user {id}, space",
        "user:{id|upper}, unknown modifier"
    })
    void saysWhatIsWrongWithATemplate(String template, String problem) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeyTemplate.parse(template))
                .withMessageContaining(problem);
    }
}
