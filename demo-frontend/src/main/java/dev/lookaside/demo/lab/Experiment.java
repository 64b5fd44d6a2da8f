package dev.lookaside.demo.lab;

import java.util.Optional;
import java.util.function.Consumer;

/** One button of the live view. */
interface Experiment {
    /** What the page says of it; {@code watch} is one sentence on what to look at. */
    record Label(String id, String title, String watch) {}

    Label label();

    /** Why it cannot run here, if it cannot. May block. */
    default Optional<String> obstacle() {
        return Optional.empty();
    }

    /** Says what it sees as it goes. It blocks, ends by itself, and undoes its faults even if it is interrupted. */
    void run(Consumer<String> say) throws Exception;
}
