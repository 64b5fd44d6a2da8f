package dev.lookaside.invalidator.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;

/** A stand-in for a router that records what it is told, and can be made to misbehave. */
public final class RecordingRouter implements AutoCloseable {
    private final ServerSocket listener;
    private final Queue<String> deletes = new ConcurrentLinkedQueue<>();
    private volatile Predicate<String> refused = key -> false;

    public RecordingRouter() {
        try {
            listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        inBackground(() -> {
            while (true) {
                Socket client = listener.accept();
                inBackground(() -> serve(client));
            }
        });
    }

    public int port() {
        return listener.getLocalPort();
    }

    public String address() {
        return "127.0.0.1:" + port();
    }

    /** The keys of the acknowledged deletes, in order. */
    public List<String> deletes() {
        return List.copyOf(deletes);
    }

    public void forget() {
        deletes.clear();
    }

    /** Answers the deletes of these keys as a router does when it can neither deliver nor spool them. */
    public void refuse(Predicate<String> keys) {
        refused = keys;
    }

    private void serve(Socket client) throws IOException {
        try (client) {
            client.setTcpNoDelay(true);
            BufferedReader in = new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
            OutputStream out = new BufferedOutputStream(client.getOutputStream());
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                out.write((answer(line.split(" ")) + "\r\n").getBytes(UTF_8));
                if (!in.ready()) {
                    out.flush();
                }
            }
        }
    }

    private String answer(String[] words) {
        if (!words[0].equals("delete") || refused.test(words[1])) {
            return "SERVER_ERROR refused";
        }
        deletes.add(words[1]);
        return "NOT_FOUND";
    }

    private interface SocketLoop {
        void run() throws IOException;
    }

    private static void inBackground(SocketLoop loop) {
        Thread thread = new Thread(() -> {
            try {
                loop.run();
            } catch (IOException closed) {
                Thread.currentThread().interrupt();
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
