package dev.lookaside.router.config.json;

import java.util.List;
import java.util.Optional;

/** Objects that are read as one. A field comes from the first that has it. */
public record Layers(List<Node> objects) {
    public Layers(Node... objects) {
        this(List.of(objects));
    }

    public Node top() {
        return objects.get(0);
    }

    /** Asks every layer, so that a field which another hides does not count as unknown. */
    public Optional<Node> optional(String field) {
        Optional<Node> found = Optional.empty();
        for (Node object : objects) {
            Optional<Node> here = object.optional(field);
            found = found.or(() -> here);
        }
        return found;
    }

    public Node required(String field) {
        return optional(field).orElseGet(() -> top().required(field));
    }

    public boolean flag(String field, boolean otherwise) {
        return optional(field).map(Node::bool).orElse(otherwise);
    }
}
