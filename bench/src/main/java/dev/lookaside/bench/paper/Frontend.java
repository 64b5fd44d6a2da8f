package dev.lookaside.bench.paper;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lookaside.devkit.Router;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/**
 * One web server's look-aside loop, with a connection of its own to a router and to the database. It speaks the plain
 * wire, because the Java client would also merge the loads of one process, and hide what the router contributes.
 */
final class Frontend implements AutoCloseable {
    private static final long WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final Socket socket;
    private final BufferedReader in;
    private final Connection database;
    private final Tally tally;

    /** What frontends have done. */
    record Tally(LongAdder reads, LongAdder queries, LongAdder failures) {
        Tally() {
            this(new LongAdder(), new LongAdder(), new LongAdder());
        }
    }

    Frontend(Router router, Connection database, Tally tally) throws IOException {
        this.socket = new Socket(InetAddress.getLoopbackAddress(), router.port());
        this.socket.setTcpNoDelay(true);
        this.in = new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
        this.database = database;
        this.tally = tally;
    }

    void readWithLease(int id, double querySeconds) throws IOException, SQLException {
        tally.reads.increment();
        String[] reply = fetch("lease-get item:" + id);
        while (reply[0].equals("LVALUE") && reply[2].equals("1")) {
            LockSupport.parkNanos(WAIT_NANOS);
            reply = fetch("lease-get item:" + id);
        }
        if (reply[0].equals("LVALUE")) {
            store("lease-set item:" + id + " " + reply[2], load(id, querySeconds));
        } else if (reply[0].equals("END")) {
            tally.failures.increment();
            load(id, querySeconds);
        }
    }

    void readWithoutLease(int id, double querySeconds) throws IOException, SQLException {
        tally.reads.increment();
        if (fetch("get item:" + id)[0].equals("END")) {
            store("set item:" + id, load(id, querySeconds));
        }
    }

    void write(int id) throws IOException, SQLException {
        try (PreparedStatement update =
                database.prepareStatement("UPDATE items SET version = version + 1 WHERE id = ?")) {
            update.setInt(1, id);
            update.executeUpdate();
        }
        ask("delete item:" + id);
    }

    @Override
    public void close() throws IOException, SQLException {
        socket.close();
        database.close();
    }

    private String load(int id, double seconds) throws SQLException {
        tally.queries.increment();
        try (PreparedStatement query = database.prepareStatement("SELECT version, SLEEP(?) FROM items WHERE id = ?")) {
            query.setDouble(1, seconds);
            query.setInt(2, id);
            try (ResultSet row = query.executeQuery()) {
                row.next();
                return row.getString(1);
            }
        }
    }

    /** The words of the reply's first line. */
    private String[] fetch(String command) throws IOException {
        String first = ask(command);
        if (!first.equals("END")) {
            in.readLine();
            in.readLine();
        }
        return first.split(" ", -1);
    }

    private void store(String command, String value) throws IOException {
        ask(command + " 0 3600 " + value.length() + "\r\n" + value);
    }

    private String ask(String command) throws IOException {
        socket.getOutputStream().write((command + "\r\n").getBytes(US_ASCII));
        String line = in.readLine();
        if (line == null) {
            throw new IOException("the router closed the connection");
        }
        return line;
    }
}
