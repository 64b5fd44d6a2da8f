package dev.lookaside.demo.lab;

import dev.lookaside.demo.live.Member;
import dev.lookaside.demo.live.Place;
import dev.lookaside.demo.live.Topology;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.springframework.core.annotation.Order;

/** A write through the client, seen from the other clusters. */
@Part
@Order(3)
final class WriteHere implements Experiment {
    private static final long USER = 11;

    private final Topology topology;
    private final Place place;
    private final Visits visits;
    private final Onlookers onlookers;

    WriteHere(Topology topology, Place place, Visits visits, Onlookers onlookers) {
        this.topology = topology;
        this.place = place;
        this.visits = visits;
        this.onlookers = onlookers;
    }

    @Override
    public Label label() {
        return new Label(
                "write",
                "Write here, read there",
                "Watch the invalidation lag as a bio changed in this cluster replaces the copies"
                        + " that the others cached.");
    }

    @Override
    public Optional<String> obstacle() {
        return others().isEmpty() ? Optional.of("The topology has no other frontend.") : Optional.empty();
    }

    @Override
    public void run(Consumer<String> say) throws Exception {
        onlookers.watch(
                others(),
                USER,
                () -> {
                    String bio = visits.changeBio(USER);
                    say.accept("Changed a cached bio in cluster " + place.cluster() + ".");
                    return bio;
                },
                say);
    }

    private List<Member> others() {
        return topology.all("frontend").stream()
                .filter(frontend -> !frontend.isIn(place))
                .toList();
    }
}
