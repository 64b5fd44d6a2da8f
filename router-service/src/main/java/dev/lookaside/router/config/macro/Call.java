package dev.lookaside.router.config.macro;

import dev.lookaside.router.config.json.Node;
import java.util.Map;
import java.util.Optional;

/**
 * One call of a macro. An argument is expanded only when it is asked for, so {@code if} leaves one branch alone.
 *
 * @param site where the call was written
 * @param arguments as they were written
 * @param scope the caller's
 */
record Call(Preprocessor preprocessor, Node site, Map<String, Node> arguments, Scope scope) {
    boolean has(String name) {
        return arguments.containsKey(name);
    }

    Optional<Node> optional(String name) {
        return Optional.ofNullable(arguments.get(name)).map(argument -> preprocessor.expand(argument, scope));
    }

    Node get(String name) {
        return optional(name).orElseThrow(() -> site.error("the argument \"" + name + "\" is missing"));
    }

    /** An argument that is about to be read from end to end. */
    Node scan(String name) {
        Node argument = get(name);
        preprocessor.budget().spend(site, argument.weight());
        return argument;
    }

    /** This call, with one more name that its arguments can use. */
    Call binding(String name, Node value) {
        return new Call(preprocessor, site, arguments, new Scope(scope).bind(name, value));
    }

    /** A built-in's result, which is either a node that it was given or a value that it has made. */
    Node result(Object value) {
        if (value instanceof Node given) {
            return given;
        }
        Node made = site.with(value);
        preprocessor
                .budget()
                .spend(
                        site,
                        made.isText() ? made.weight() : Containers.size(made).orElse(0));
        return made;
    }
}
