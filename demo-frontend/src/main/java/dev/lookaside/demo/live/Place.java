package dev.lookaside.demo.live;

/** Where this frontend runs. */
public record Place(String region, String cluster) {}
