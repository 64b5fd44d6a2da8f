package dev.lookaside.demo.store;

import java.time.Instant;

/** Enough of a post to sort it into a feed and to find it. */
public record PostStamp(long id, long authorId, Instant createdAt) {}
