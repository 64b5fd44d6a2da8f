package dev.lookaside.client;

import java.util.Map;
import java.util.Set;
import javax.sql.DataSource;

/** Reads a batch of rows from one database, and may block. What {@link Loader} says holds here too. */
@FunctionalInterface
public interface ShardLoader<I, V> {
    /** Leaves out the ids that have no row. The database is one of those that the ids' {@link Shard} was given. */
    Map<I, V> load(DataSource database, Set<I> ids) throws Exception;
}
