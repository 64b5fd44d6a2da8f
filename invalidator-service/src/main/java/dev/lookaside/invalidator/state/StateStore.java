package dev.lookaside.invalidator.state;

import java.io.IOException;
import java.util.Optional;

/** Keeps one document for each source. Thread-safe. */
public interface StateStore extends AutoCloseable {
    Optional<String> load(String source) throws IOException;

    /** Replaces the document whole, or not at all. */
    void save(String source, String document) throws IOException;

    @Override
    void close();
}
