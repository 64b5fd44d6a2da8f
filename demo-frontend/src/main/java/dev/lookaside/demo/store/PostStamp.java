package dev.lookaside.demo.store;

/** Enough of a post to sort it into a feed and to find it. */
public record PostStamp(long id, long authorId, Instant createdAt) {}
