package dev.lookaside.bench.invalidation;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lookaside.devkit.process.DevkitException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/** Plants, deletes and looks for the keys of rows at one port. For one thread. */
final class Probe implements AutoCloseable {
    static final String KEY_PREFIX = "item:";

    private final Socket socket;
    private final BufferedReader in;

    Probe(int port) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(60_000);
        in = new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
    }

    void plant(Collection<Integer> ids) throws IOException {
        StringBuilder sets = new StringBuilder();
        ids.forEach(id -> sets.append("set " + KEY_PREFIX).append(id).append(" 0 0 1 noreply\r\nx\r\n"));
        socket.getOutputStream().write(sets.toString().getBytes(US_ASCII));
        if (cachedAmong(ids).size() != ids.size()) {
            throw new DevkitException("memcached did not keep every key that the benchmark stored.");
        }
    }

    void delete(int id) throws IOException {
        socket.getOutputStream().write(("delete " + KEY_PREFIX + id + "\r\n").getBytes(US_ASCII));
        in.readLine();
    }

    Set<Integer> cachedAmong(Collection<Integer> ids) throws IOException {
        StringBuilder get = new StringBuilder("get");
        ids.forEach(id -> get.append(" " + KEY_PREFIX).append(id));
        socket.getOutputStream().write(get.append("\r\n").toString().getBytes(US_ASCII));
        Set<Integer> cached = new HashSet<>();
        String start = "VALUE " + KEY_PREFIX;
        for (String line = in.readLine(); !"END".equals(line); line = in.readLine()) {
            if (line == null || !line.startsWith(start) || !"x".equals(in.readLine())) {
                throw new IOException("memcached answered " + line);
            }
            cached.add(Integer.valueOf(line.substring(start.length(), line.indexOf(' ', start.length()))));
        }
        return cached;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
