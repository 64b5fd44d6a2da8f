package dev.lookaside.router.config;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value that knows its place. Each accessor checks the type, and fails with that place and the cause.
 *
 * @param value a {@code Map<String, Node>}, a {@code List<Node>}, a string, a number, a boolean, or null
 */
record Node(@Nullable Object value, Place place) {
    boolean isText() {
        return value instanceof String;
    }

    boolean isList() {
        return value instanceof List;
    }

    boolean isObject() {
        return value instanceof Map;
    }

    String text() {
        return as(String.class, "a string");
    }

    boolean bool() {
        return as(Boolean.class, "true or false");
    }

    int integer(int min, int max) {
        double number = as(Number.class, "a whole number").doubleValue();
        if (number != Math.rint(number) || number < min || number > max) {
            throw error("expected a whole number from " + min + " to " + max + ", but found " + value);
        }
        return (int) number;
    }

    @SuppressWarnings("unchecked") // The record's contract gives the element type.
    List<Node> list() {
        return as(List.class, "an array");
    }

    @SuppressWarnings("unchecked") // The record's contract gives the entry types.
    Map<String, Node> fields() {
        return as(Map.class, "an object");
    }

    Optional<Node> optional(String field) {
        return Optional.ofNullable(fields().get(field));
    }

    Node required(String field) {
        return optional(field).orElseThrow(() -> error('"' + field + "\" is missing"));
    }

    /** Another value at the same place. */
    Node with(@Nullable Object other) {
        return new Node(other, place);
    }

    ConfigException error(String problem) {
        return new ConfigException(place.describe(problem));
    }

    private <T> T as(Class<T> type, String expected) {
        if (value == null || !type.isInstance(value)) {
            String found =
                    isObject() ? "an object" : isList() ? "an array" : isText() ? "a string" : String.valueOf(value);
            throw error("expected " + expected + ", but found " + found);
        }
        return type.cast(value);
    }
}
