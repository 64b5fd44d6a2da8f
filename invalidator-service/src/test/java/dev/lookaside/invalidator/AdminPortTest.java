package dev.lookaside.invalidator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.devkit.Ports;
import dev.lookaside.devkit.Relay;
import dev.lookaside.invalidator.config.SettingsFile;
import dev.lookaside.invalidator.testing.Config;
import dev.lookaside.invalidator.testing.DatabaseTest;
import dev.lookaside.invalidator.testing.Eventually;
import java.net.InetAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class AdminPortTest extends DatabaseTest {
    private final HttpClient http = HttpClient.newHttpClient();
    private final int port = Ports.free();

    @Test
    void readinessIsUpOnlyWhileStreaming() throws Exception {
        Relay relay = closing(Relay.to(database.port()));
        relay.cut();
        serve(config().source("main", "jdbc:mysql://" + relay.address() + "/" + schema, database));
        assertThat(get("/actuator/health/readiness").statusCode()).isEqualTo(503);
        assertThat(get("/actuator/health/liveness").statusCode()).isEqualTo(200);
        assertThat(get("/actuator/health").body()).contains("DOWN", "main: not streaming");

        relay.heal();

        Eventually.check(
                () -> assertThat(get("/actuator/health/readiness").statusCode()).isEqualTo(200));
        Eventually.check(() -> assertThat(get("/actuator/health").statusCode()).isEqualTo(200));
        assertThat(get("/actuator/prometheus").body())
                .contains(
                        "lookaside_invalidator_lag_seconds_bucket{cluster=\"a\",source=\"main\"",
                        "lookaside_invalidator_batch_keys_count",
                        "lookaside_invalidator_deletes_total",
                        "lookaside_invalidator_rows_total",
                        "lookaside_invalidator_checkpoint_age_seconds");
    }

    private void serve(Config config) {
        Path file = config.rules(USERS_RULE).write();
        closing(AdminApplication.start(SettingsFile.read(file), file, InetAddress.getLoopbackAddress(), port));
    }

    private HttpResponse<String> get(String path) throws Exception {
        return http.send(request(path).build(), HttpResponse.BodyHandlers.ofString());
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
    }
}
