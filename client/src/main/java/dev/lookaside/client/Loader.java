package dev.lookaside.client;

/**
 * Reads from the database, and may block.
 *
 * <p>What it returns is cached, so it must see every commit made before it was called and nothing uncommitted. A query
 * inside a transaction that is already open does not meet that.
 */
@FunctionalInterface
public interface Loader<A, R> {
    R load(A wanted) throws Exception;
}
