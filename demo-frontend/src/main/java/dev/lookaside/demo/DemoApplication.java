package dev.lookaside.demo;

import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Builds what depends on the command line. */
@SpringBootApplication(proxyBeanMethods = false)
class DemoApplication {
    @Bean
    Lookaside lookaside(Options options) {
        return Lookaside.builder().routers(options.routers.toArray(String[]::new)).build();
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
