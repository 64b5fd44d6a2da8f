package dev.lookaside.router.config.macro;

import dev.lookaside.router.config.json.Node;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The values that {@code %name%} can refer to at some place. Each is worked out once, on first use. */
final class Scope {
    private final @Nullable Scope outer;
    private final Map<String, Supplier<Node>> pending = new HashMap<>();
    private final Map<String, Node> known = new HashMap<>();

    Scope(@Nullable Scope outer) {
        this.outer = outer;
    }

    Scope bind(String name, Node value) {
        known.put(name, value);
        return this;
    }

    void defer(String name, Supplier<Node> value) {
        known.remove(name);
        pending.put(name, value);
    }

    boolean has(String name) {
        return known.containsKey(name) || pending.containsKey(name) || (outer != null && outer.has(name));
    }

    @Nullable
    Node find(String name) {
        Node value = known.get(name);
        Supplier<Node> deferred = pending.get(name);
        if (value == null && deferred != null) {
            value = deferred.get();
            known.put(name, value);
        }
        return value != null || outer == null ? value : outer.find(name);
    }
}
