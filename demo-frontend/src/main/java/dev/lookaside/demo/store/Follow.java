package dev.lookaside.demo.store;

public record Follow(long followerId, long followeeId) {}
