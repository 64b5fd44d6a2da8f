package dev.lookaside.demo.web;

/** Where this frontend runs. */
public record Place(String region, String cluster) {}
