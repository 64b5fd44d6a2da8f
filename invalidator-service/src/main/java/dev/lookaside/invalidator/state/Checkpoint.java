package dev.lookaside.invalidator.state;

import dev.lookaside.invalidator.database.Ddl;
import dev.lookaside.invalidator.database.Position;
import java.util.List;
import java.util.Objects;

/**
 * Where to resume. Every cluster has acknowledged every delete before it.
 *
 * @param schema what defined the rules' tables at that position
 */
public record Checkpoint(Position position, List<Ddl> schema) {
    public Checkpoint {
        Objects.requireNonNull(position, "position");
        schema = List.copyOf(schema);
    }
}
