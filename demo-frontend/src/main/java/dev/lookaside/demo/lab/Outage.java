package dev.lookaside.demo.lab;

import static java.util.Objects.requireNonNull;

import dev.lookaside.client.Cost;
import dev.lookaside.client.Event;
import dev.lookaside.demo.live.Member;
import dev.lookaside.demo.live.Place;
import dev.lookaside.demo.live.Probes;
import dev.lookaside.demo.live.Topology;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.springframework.core.annotation.Order;

/** Freezes one server of this cluster's main pool under reads and writes. */
@Part
@Order(5)
final class Outage implements Experiment {
    private static final Duration LENGTH = Duration.ofSeconds(12);
    private static final String POOL = "main";
    private static final long READER = 1;
    private static final int FIRST_WRITER = 21;
    private static final int WRITERS = 20;
    private static final long PAGE_MILLIS = 100;

    private final Topology topology;
    private final Place place;
    private final Probes probes;
    private final Visits visits;

    Outage(Topology topology, Place place, Probes probes, Visits visits) {
        this.topology = topology;
        this.place = place;
        this.probes = probes;
        this.visits = visits;
    }

    @Override
    public Label label() {
        return new Label(
                "outage",
                "Take a memcached out",
                "Watch a server go down for 12 seconds, while the gutter takes its keys and its"
                        + " deletes wait in the spool.");
    }

    @Override
    public Optional<String> obstacle() {
        return here("router").isEmpty() || here("memcached").stream().noneMatch(Freeze::isPossible)
                ? Optional.of("This needs a cluster whose memcached run beside the frontend, as bin/region's do.")
                : Optional.empty();
    }

    @Override
    public void run(Consumer<String> say) throws Exception {
        Member router = here("router").get(0);
        Member victim = here("memcached").stream()
                .filter(server -> isUp(router, server))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("the pool " + POOL + " has no server that is up"));
        visits.feed(READER);
        IntStream.range(0, WRITERS).forEach(writer -> visits.bio(FIRST_WRITER + writer));
        double hitsBefore = gutterHits(router);

        Process freeze = Freeze.start(victim, LENGTH);
        say.accept("Froze " + victim.name() + ".");
        Map<Long, String> written = new HashMap<>();
        List<Cost> pages = new ArrayList<>();
        while (!freeze.waitFor(PAGE_MILLIS, TimeUnit.MILLISECONDS)) {
            pages.add(visits.feed(READER));
            if (written.size() < WRITERS) {
                long writer = (long) FIRST_WRITER + written.size();
                written.put(writer, visits.changeBio(writer));
            }
        }
        say.accept("Meanwhile %,d feeds were served, with %,.0f hits from the gutter and %,d database queries."
                .formatted(
                        pages.size(),
                        gutterHits(router) - hitsBefore,
                        pages.stream().mapToLong(page -> page.count(Event.LOAD)).sum()));

        Waiting.until("the router to take the server back", () -> isUp(router, victim));
        long stale = written.entrySet().stream()
                .filter(write -> !visits.bio(write.getKey()).text().equals(write.getValue()))
                .count();
        say.accept("It is back with its old memory. Of %d bios changed meanwhile, %d read stale."
                .formatted(written.size(), stale));
    }

    private List<Member> here(String kind) {
        return topology.all(kind).stream().filter(member -> member.isIn(place)).toList();
    }

    private boolean isUp(Member router, Member server) {
        return requireNonNull(probes.pools(router).block()).stream()
                .filter(pool -> pool.name().equals(POOL))
                .flatMap(pool -> pool.servers().stream())
                .anyMatch(view -> view.address().equals(server.address().toString())
                        && view.state().equals("up"));
    }

    private double gutterHits(Member router) {
        return requireNonNull(probes.metrics(router).block()).sum("lookaside_router_failover_hits_total");
    }
}
