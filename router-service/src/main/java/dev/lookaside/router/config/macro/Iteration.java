package dev.lookaside.router.config.macro;

import dev.lookaside.router.config.json.Node;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** The built-in loops. Each expands an argument once for each entry, with {@code %key%} and {@code %item%} set. */
final class Iteration {
    private Iteration() {}

    /** An entry of an array or an object, and the call as it looks from there. */
    private record Turn(Node key, Node item, Call call) {}

    static void define(Map<String, Macro> macros) {
        macros.put("transform", Macro.builtIn("dictionary", Iteration::transform));
        macros.put("process", Macro.builtIn("dictionary initialValue transform", Iteration::process));
        macros.put("foreach", Macro.builtIn("from", Iteration::foreach));
    }

    private static Object transform(Call call) {
        Node over = call.get("dictionary");
        List<Turn> turns = turns(call, over, "keyName", "itemName");
        if (over.isList()) {
            return turns.stream().map(turn -> turn.call.get("itemTransform")).toList();
        }
        Map<String, Node> fields = new LinkedHashMap<>();
        for (Turn turn : turns) {
            Node key = turn.call.optional("keyTransform").orElse(turn.key);
            for (Node name : key.isList() ? key.list() : List.of(key)) {
                fields.put(name.text(), turn.call.optional("itemTransform").orElse(turn.item));
            }
        }
        return fields;
    }

    private static Node process(Call call) {
        Node value = call.get("initialValue");
        String name = name(call, "valueName", "value");
        for (Turn turn : turns(call, call.get("dictionary"), "keyName", "itemName")) {
            value = turn.call.binding(name, value).get("transform");
        }
        return value;
    }

    private static Object foreach(Call call) {
        Node over = call.get("from");
        List<Node> used = turns(call, over, "key", "item").stream()
                .filter(turn -> turn.call.optional("where").map(Node::bool).orElse(true))
                .limit(call.optional("top")
                        .map(top -> top.integer(0, Integer.MAX_VALUE))
                        .orElse(Integer.MAX_VALUE))
                .map(turn -> turn.call.optional("use").orElseGet(() -> alone(over, turn)))
                .toList();
        if (used.isEmpty()) {
            return call.optional("noMatchResult").orElseGet(() -> over.with(over.isList() ? List.of() : Map.of()));
        }
        Node parts = call.site().with(used);
        Budget.checkValues(parts, parts.weight());
        return Containers.merge(parts);
    }

    /** A container of the same kind with only this entry. */
    private static Node alone(Node container, Turn turn) {
        return container.with(container.isList() ? List.of(turn.item) : Map.of(turn.key.text(), turn.item));
    }

    private static List<Turn> turns(Call call, Node over, String keyArgument, String itemArgument) {
        String keyName = name(call, keyArgument, "key");
        String itemName = name(call, itemArgument, "item");
        List<Turn> turns = new ArrayList<>();
        BiConsumer<Object, Node> add = (position, item) -> {
            Node key = item.with(position);
            turns.add(new Turn(key, item, call.binding(keyName, key).binding(itemName, item)));
        };
        if (over.isList()) {
            over.list().forEach(item -> add.accept((long) turns.size(), item));
        } else {
            over.fields().forEach(add);
        }
        call.preprocessor().budget().spend(call.site(), turns.size());
        return turns;
    }

    private static String name(Call call, String argument, String usual) {
        return call.optional(argument).map(Node::text).orElse(usual);
    }
}
