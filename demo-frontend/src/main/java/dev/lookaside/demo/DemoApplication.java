package dev.lookaside.demo;

import dev.lookaside.client.Lookaside;
import dev.lookaside.demo.store.Store;
import dev.lookaside.demo.web.Place;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** Builds what depends on the command line. */
@SpringBootApplication(proxyBeanMethods = false)
class DemoApplication {
    @Bean
    Lookaside lookaside(Options options) {
        return Lookaside.builder()
                .routers(options.routers.toArray(String[]::new))
                .build();
    }

    @Bean
    Store store(Options options) {
        return new Store(options.database, options.databaseUser, System.getenv().getOrDefault("DB_PASSWORD", ""));
    }

    @Bean
    Place place(Options options) {
        return new Place(options.cluster);
    }
}
