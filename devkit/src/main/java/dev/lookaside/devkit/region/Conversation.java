package dev.lookaside.devkit.region;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lookaside.devkit.process.DevkitException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Optional;

/** A blocking exchange of text lines with a router, a memcached or a Redis on this machine. */
public final class Conversation implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 30_000;

    private final int port;
    private final Socket socket = new Socket();
    private final BufferedReader in;

    public Conversation(int port) {
        this.port = port;
        try {
            socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), TIMEOUT_MILLIS);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Sends the lines, and gives the first line of the reply. */
    public String ask(String... lines) {
        try {
            socket.getOutputStream().write((String.join("\r\n", lines) + "\r\n").getBytes(UTF_8));
        } catch (IOException e) {
            throw failure(e);
        }
        return line();
    }

    /** A key's value, which must be a single line. */
    public Optional<String> get(String key) {
        String header = ask("get " + key);
        if (header.equals("END")) {
            return Optional.empty();
        }
        if (!header.startsWith("VALUE ")) {
            throw new DevkitException("Port " + port + " answered a get with " + header);
        }
        String value = line();
        line();
        return Optional.of(value);
    }

    public String line() {
        try {
            String line = in.readLine();
            if (line == null) {
                throw new DevkitException("Port " + port + " closed the connection.");
            }
            return line;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private DevkitException failure(IOException cause) {
        return new DevkitException("Cannot talk to port " + port, cause);
    }
}
