package dev.lookaside.router.config.json;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds the fields that nobody asked for, in the objects that somebody read field by field. */
public final class UnknownFields {
    private final Set<Node> seen = new HashSet<>();
    private final List<String> warnings = new ArrayList<>();

    private UnknownFields() {}

    public static List<String> in(Node root) {
        UnknownFields search = new UnknownFields();
        search.visit(root);
        return search.warnings;
    }

    private void visit(Node node) {
        if (node.children().isEmpty() || !seen.add(node)) {
            return;
        }
        Set<String> known = node.asked();
        if (!known.isEmpty()) {
            node.fields().forEach((name, field) -> {
                if (!known.contains(name)) {
                    String problem = "the field \"" + name + "\" is unknown and ignored";
                    warnings.add(field.place().describe(problem + Spelling.suggest(name, known)));
                }
            });
        }
        node.children().forEach(this::visit);
    }
}
