package dev.lookaside.invalidator.binlog;

import dev.lookaside.invalidator.database.Ddl;
import dev.lookaside.invalidator.database.Position;
import dev.lookaside.protocol.Key;
import java.time.Instant;
import java.util.List;

/** One thing that the binlog says, in the binlog's order. */
public sealed interface Change {
    /**
     * A transaction starts.
     *
     * @param inside a place just inside the transaction, whose GTIDs include it
     */
    record Begin(Position inside, Instant committedAt) implements Change {}

    /** A row changed. The keys come from its table's rules, before and after the change. */
    record Row(List<Key> keys) implements Change {}

    /** A statement named keys in its leading comment. */
    record Named(List<Key> keys) implements Change {}

    /**
     * No transaction is open, so reading could resume here.
     *
     * @param schema what defines the rules' tables at this place
     * @param asOf every commit before this time has been read
     */
    record Boundary(Position position, List<Ddl> schema, Instant asOf) implements Change {}
}
