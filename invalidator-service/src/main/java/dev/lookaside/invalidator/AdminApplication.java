package dev.lookaside.invalidator;

import dev.lookaside.invalidator.config.Settings;
import dev.lookaside.invalidator.config.SettingsFile;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** The Spring application: it starts and stops the invalidator, and serves its health and metrics. */
@EnableAutoConfiguration
final class AdminApplication {
    static ConfigurableApplicationContext start(Settings settings, Path file, InetAddress address, int port) {
        SpringApplication application = new SpringApplication(AdminApplication.class);
        application.addInitializers(context -> context.getBeanFactory().registerSingleton("settings", settings));
        return application.run(
                "--spring.config.location=classpath:invalidator.properties," + SettingsFile.location(file),
                "--server.address=" + address.getHostAddress(),
                "--server.port=" + port);
    }

    @Bean
    Invalidator invalidator(Settings settings, MeterRegistry registry) {
        return new Invalidator(settings, registry);
    }

    @Bean
    HealthIndicator invalidationHealthIndicator(Invalidator invalidator) {
        return () -> {
            List<String> problems = invalidator.problems();
            return (problems.isEmpty() ? Health.up() : Health.down().withDetail("problems", problems)).build();
        };
    }

    @Bean
    HealthIndicator streamingHealthIndicator(Invalidator invalidator) {
        return () -> (invalidator.isStreaming() ? Health.up() : Health.outOfService()).build();
    }
}
