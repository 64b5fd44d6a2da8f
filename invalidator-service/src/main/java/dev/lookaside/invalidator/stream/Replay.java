package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.database.Position;
import java.util.concurrent.CompletableFuture;

/** An operator's request to read the binlog again from a position, and the answer: the place that it means. */
record Replay(String position, CompletableFuture<Position> answer) {}
