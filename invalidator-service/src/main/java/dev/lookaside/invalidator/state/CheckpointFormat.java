package dev.lookaside.invalidator.state;

import java.io.IOException;
import java.util.Optional;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A checkpoint as it is stored: one JSON document, so that its parts are always saved together. */
public final class CheckpointFormat {
    private static final int VERSION = 1;
    private static final JsonMapper JSON = new JsonMapper();

    private record Stored(int version, Checkpoint checkpoint) {}

    private CheckpointFormat() {}

    public static String write(Checkpoint checkpoint) {
        return JSON.writerWithDefaultPrettyPrinter().writeValueAsString(new Stored(VERSION, checkpoint));
    }

    /**
     * The checkpoint, or none if the text is damaged.
     *
     * @throws IOException if a newer release wrote it, so that it must be neither guessed at nor overwritten
     */
    public static Optional<Checkpoint> read(String text) throws IOException {
        try {
            JsonNode document = JSON.readTree(text);
            int version = document.path("version").asInt(0);
            if (version > VERSION) {
                throw new IOException("the checkpoint has format " + version + ", which needs a newer release");
            }
            return version == VERSION
                    ? Optional.ofNullable(
                            JSON.treeToValue(document, Stored.class).checkpoint())
                    : Optional.empty();
        } catch (JacksonException damaged) {
            return Optional.empty();
        }
    }
}
