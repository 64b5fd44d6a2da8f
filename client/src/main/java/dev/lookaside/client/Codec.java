package dev.lookaside.client;

import java.lang.reflect.Type;
import tools.jackson.databind.json.JsonMapper;

/** Turns values into the bytes that are cached, and back. Implementations must be thread-safe and must not block. */
public interface Codec<V> {
    byte[] encode(V value) throws Exception;

    /** An exception makes the entry a counted miss: it is deleted and loaded again. */
    V decode(byte[] bytes) throws Exception;

    static Codec<byte[]> bytes() {
        return Codecs.BYTES;
    }

    /** UTF-8. */
    static Codec<String> string() {
        return Codecs.STRING;
    }

    /** JSON by Jackson's defaults. The type comes from the caller and never from the cached bytes. */
    static <V> Codec<V> json(Class<V> type) {
        return json(JsonMapper.shared(), type);
    }

    /** JSON by the given mapper. The type may be generic, as from {@code new TypeReference<>() {}.getType()}. */
    static <V> Codec<V> json(JsonMapper mapper, Type type) {
        return Codecs.json(mapper, type);
    }
}
