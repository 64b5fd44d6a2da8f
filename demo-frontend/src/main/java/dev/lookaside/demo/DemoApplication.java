package dev.lookaside.demo;

import dev.lookaside.client.Lookaside;
import dev.lookaside.client.LookasideMetrics;
import dev.lookaside.demo.live.Place;
import dev.lookaside.demo.live.Topology;
import dev.lookaside.demo.store.Store;
import java.time.Duration;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** Builds what depends on the command line. */
@SpringBootApplication(proxyBeanMethods = false)
class DemoApplication {
    private static final double AUDIT_SHARE = 0.01;
    private static final Duration AUDIT_DELAY = Duration.ofSeconds(5);

    @Bean
    Lookaside lookaside(Options options) {
        return Lookaside.builder()
                .routers(options.routers.toArray(String[]::new))
                .audit(AUDIT_SHARE, AUDIT_DELAY)
                .build();
    }

    @Bean
    LookasideMetrics lookasideMetrics(Lookaside lookaside) {
        return new LookasideMetrics(lookaside);
    }

    @Bean
    Store store(Options options) {
        return new Store(
                options.databases,
                options.replicas,
                options.databaseUser,
                System.getenv().getOrDefault("DB_PASSWORD", ""));
    }

    @Bean
    Topology topology(Options options) {
        return new Topology(options.topology);
    }

    @Bean
    Place place(Options options) {
        return new Place(options.region, options.cluster);
    }
}
