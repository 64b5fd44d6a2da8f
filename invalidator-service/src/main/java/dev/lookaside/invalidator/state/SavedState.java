package dev.lookaside.invalidator.state;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * All that is stored for a source. It is one JSON document, so that its parts are never out of step.
 *
 * @param sweeps by cluster, the prefixes that have yet to be swept
 */
public record SavedState(Checkpoint checkpoint, Map<String, List<String>> sweeps) {
    private static final int VERSION = 1;
    private static final JsonMapper JSON = new JsonMapper();

    private record Document(int version, Checkpoint checkpoint, Map<String, List<String>> sweeps) {}

    public SavedState {
        Objects.requireNonNull(checkpoint, "checkpoint");
        sweeps = Map.copyOf(sweeps);
    }

    public String toJson() {
        return JSON.writerWithDefaultPrettyPrinter().writeValueAsString(new Document(VERSION, checkpoint, sweeps));
    }

    /**
     * The state, or none if the text is damaged.
     *
     * @throws IOException if a newer release wrote it, so that it must be neither guessed at nor overwritten
     */
    public static Optional<SavedState> fromJson(String text) throws IOException {
        try {
            JsonNode tree = JSON.readTree(text);
            int version = tree.path("version").asInt(0);
            if (version > VERSION) {
                throw new IOException("the checkpoint has format " + version + ", which needs a newer release");
            }
            if (version != VERSION || !tree.hasNonNull("checkpoint") || !tree.hasNonNull("sweeps")) {
                return Optional.empty();
            }
            Document document = JSON.treeToValue(tree, Document.class);
            return Optional.of(new SavedState(document.checkpoint(), document.sweeps()));
        } catch (JacksonException damaged) {
            return Optional.empty();
        }
    }
}
