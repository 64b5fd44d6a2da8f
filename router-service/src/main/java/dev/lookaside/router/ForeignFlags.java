package dev.lookaside.router;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lookaside.router.config.json.ConfigException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** mcrouter's flags that mean nothing here, so that its command line can be kept. They are listed in a resource. */
final class ForeignFlags {
    private static final String LIST = "mcrouter-flags.txt";

    /** Each flag's longest name, and whether ignoring it would be unsafe. */
    private final Map<String, Boolean> refused = new HashMap<>();

    /** Makes the command accept them, without showing them in its help. */
    ForeignFlags(CommandSpec command) {
        for (String line : read().lines().filter(text -> text.startsWith("-")).toList()) {
            List<String> words = List.of(line.split(" "));
            String[] names = words.stream().filter(word -> word.startsWith("-")).toArray(String[]::new);
            OptionSpec option = OptionSpec.builder(names)
                    .type(words.contains("VALUE") ? String.class : boolean.class)
                    .hidden(true)
                    .build();
            if (command.findOption(option.longestName()) == null) {
                command.addOption(option);
                refused.put(option.longestName(), words.contains("refused"));
            }
        }
    }

    /** One warning for each that was given. Throws a {@link ConfigException} for one that is refused. */
    List<String> warnings(CommandLine.ParseResult parsed) {
        List<String> given = parsed.matchedOptions().stream()
                .map(OptionSpec::longestName)
                .filter(refused::containsKey)
                .distinct()
                .toList();
        given.stream().filter(refused::get).findFirst().ifPresent(flag -> {
            throw new ConfigException(flag + " is not supported, and would not be safe to ignore");
        });
        return given.stream()
                .map(flag -> flag + " has no effect in this router")
                .toList();
    }

    private static String read() {
        try (InputStream in = requireNonNull(ForeignFlags.class.getResourceAsStream(LIST), LIST)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
