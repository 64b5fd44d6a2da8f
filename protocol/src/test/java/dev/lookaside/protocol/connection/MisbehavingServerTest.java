package dev.lookaside.protocol.connection;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a server sends, each request gets one reply, and never another request's. */
class MisbehavingServerTest {
    private static final List<Request> TWO_GETS = List.of(Request.get(Key.of("a")), Request.get(Key.of("b")));

    private final EventLoopGroup group = Transport.newGroup(1, "test");
    private ServerSocket server;
    private Endpoint endpoint;

    @BeforeEach
    void listen() throws IOException {
        server = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
        endpoint = endpoint(Duration.ofMinutes(1));
    }

    @AfterEach
    void stop() throws IOException {
        server.close();
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "STORED\r\n",
                "VALUE c 0 1\r\nx\r\nEND\r\n",
                "VALUE b 0 1\r\nxyz\r\nEND\r\n",
                "VALUE b 0 -1\r\n",
                "VALUE b x 1\r\nx\r\nEND\r\n",
                "VALUE b 0 99999999999\r\n",
                "VALUE b\r\n",
                "LVALUE b 5 0 0\r\n\r\nEND\r\n",
                "\r\n"
            })
    void aBadReplyFailsTheRequestAndTheNextOneReconnects(String bytes) throws IOException {
        CompletableFuture<List<Reply>> replies = endpoint.send(TWO_GETS);
        try (Socket first = answer(bytes)) {
            assertThat(replies.join().get(1).isInDoubt()).isTrue();
            replies = endpoint.send(TWO_GETS);
            try (Socket second = answer("VALUE b 7 1\r\nx\r\nEND\r\n")) {
                assertThat(second.getPort()).isNotEqualTo(first.getPort());
                assertThat(replies.join()).extracting(Reply::status).containsExactly(Status.MISS, Status.HIT);
            }
        }
    }

    @Test
    void anErrorLineAnswersEveryKeyOfItsCommand() throws IOException {
        CompletableFuture<List<Reply>> replies = endpoint.send(TWO_GETS);
        answer("SERVER_ERROR out of memory\r\n").close();
        assertThat(replies.join())
                .extracting(Reply::text)
                .containsOnly("SERVER_ERROR out of memory")
                .hasSize(2);
    }

    @Test
    void aCloseInTheMiddleOfAValueGivesNoValue() throws IOException {
        CompletableFuture<List<Reply>> replies = endpoint.send(TWO_GETS);
        answer("VALUE a 0 10\r\nabc").close();
        assertThat(replies.join()).extracting(Reply::status).containsOnly(Status.UNAVAILABLE);
    }

    @Test
    void silenceTimesOut() {
        assertThat(endpoint(Duration.ofMillis(50)).send(TWO_GETS).join())
                .allMatch(r -> r.text().contains("no answer in 50 ms"));
    }

    @Test
    void aRefusedConnectionLeavesNoDoubt() throws IOException {
        server.close();
        assertThat(endpoint.send(TWO_GETS).join()).allMatch(r -> r.status() == Status.UNAVAILABLE && !r.isInDoubt());
    }

    private Endpoint endpoint(Duration timeout) {
        return new Endpoint(group, new Address("127.0.0.1", server.getLocalPort()), timeout);
    }

    private Socket answer(String bytes) throws IOException {
        Socket socket = server.accept();
        assertThat(new String(socket.getInputStream().readNBytes(9), ISO_8859_1))
                .isEqualTo("get a b\r\n");
        socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
        return socket;
    }
}
