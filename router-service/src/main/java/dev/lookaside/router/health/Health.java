package dev.lookaside.router.health;

/**
 * How a server fares.
 *
 * @param reason why it last went down; empty if it never has
 */
public record Health(String address, Gate gate, String reason, long ejections) {}
