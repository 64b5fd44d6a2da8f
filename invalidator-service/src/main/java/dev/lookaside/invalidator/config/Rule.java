package dev.lookaside.invalidator.config;

import static dev.lookaside.invalidator.config.Input.require;

import dev.lookaside.protocol.naming.KeyTemplate;
import java.util.List;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The keys to delete when a row of a table changes.
 *
 * @param table a table of the source's schema, or {@code schema.table}
 * @param sources the sources that have the table, or none for all of them
 */
public record Rule(
        @DefaultValue("") String table,
        @DefaultValue List<KeyTemplate> keys,
        @DefaultValue List<String> sources) {
    public Rule {
        require(table.matches("[^.]+(\\.[^.]+)?"), "needs a table, as name or schema.name");
        require(!keys.isEmpty(), "needs keys, such as [\"user:{id}\"]");
    }
}
