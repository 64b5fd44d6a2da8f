package dev.lookaside.client;

import java.time.Duration;

/** The cache could not serve a read, and the database already had as many such reads as the client allows. */
public final class BulkheadFullException extends RuntimeException {
    BulkheadFullException(int loads, Duration wait) {
        super("the cache cannot serve this read, and all %d places for loads without it stayed taken for %d ms"
                .formatted(loads, wait.toMillis()));
    }
}
