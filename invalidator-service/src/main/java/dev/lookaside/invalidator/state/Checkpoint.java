package dev.lookaside.invalidator.state;

import dev.lookaside.invalidator.database.Ddl;
import dev.lookaside.invalidator.database.Position;
import dev.lookaside.invalidator.rules.Commented;
import java.util.List;
import java.util.Objects;

/**
 * Where to resume. Every cluster has acknowledged every delete before it, or is owed a sweep.
 *
 * @param schema what defined the rules' tables at that position
 * @param replica whether the server was read-only, so that its promotion can be noticed
 */
public record Checkpoint(Position position, List<Ddl> schema, Commented commented, boolean replica) {
    public Checkpoint {
        Objects.requireNonNull(position, "position");
        Objects.requireNonNull(commented, "commented");
        schema = List.copyOf(schema);
    }

    public Checkpoint at(Position other, List<Ddl> otherSchema) {
        return new Checkpoint(other, otherSchema, commented, replica);
    }
}
