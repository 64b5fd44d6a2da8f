package dev.lookaside.protocol.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lookaside.protocol.Command;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import io.netty.buffer.ByteBuf;

/** Writes replies as a client reads them. A read that failed is written as a miss. */
public final class ReplyWriter {
    private static final byte[] VALUE = "VALUE ".getBytes(ISO_8859_1);
    private static final byte[] END = "END\r\n".getBytes(ISO_8859_1);

    private ReplyWriter() {}

    /** Writes the reply to a request, under the key as that request spells it. */
    public static void write(Request request, Reply reply, ByteBuf out) {
        Command command = request.command();
        if (command.isRetrieval()) {
            writeRetrieved(request, reply, out);
        } else if (command.isMeta()) {
            writeMeta(request, reply, out);
        } else {
            writeLine(reply.status() == Status.QUEUED && reply.line() == null ? "NOT_FOUND" : reply.text(), out);
        }
    }

    public static void endRetrieval(ByteBuf out) {
        out.writeBytes(END);
    }

    /** Writes nothing for an empty line. */
    public static void writeLine(String line, ByteBuf out) {
        if (!line.isEmpty()) {
            Ascii.line(out, line);
        }
    }

    private static void writeRetrieved(Request request, Reply reply, ByteBuf out) {
        Status status = reply.status();
        if (status == Status.HIT) {
            out.writeBytes(VALUE).writeBytes(request.key().wire());
        } else if (status == Status.LEASE || status == Status.WAIT) {
            Ascii.word(out, "LVALUE");
            Ascii.key(out, request.key());
            Ascii.unsigned(out, reply.token());
        } else {
            return;
        }
        Ascii.unsigned(out, Integer.toUnsignedLong(reply.flags()));
        Ascii.unsigned(out, reply.value().length());
        if (request.command() == Command.GETS || request.command() == Command.GATS) {
            Ascii.unsigned(out, reply.token());
        }
        Ascii.block(out, reply.value());
    }

    private static void writeMeta(Request request, Reply reply, ByteBuf out) {
        String line = reply.line();
        boolean reads = request.command().family() == Command.Family.READ;
        if (reads && (reply.status() == Status.UNAVAILABLE || reply.text().startsWith("SERVER_ERROR"))) {
            writeLine(metaLine(request, Status.MISS), out);
        } else if (line == null) {
            writeLine(metaLine(request, reply.status()), out);
        } else if (line.startsWith("VA ")) {
            Ascii.word(out, line);
            Ascii.block(out, reply.value());
        } else {
            writeLine(line, out);
        }
    }

    /** The line for a reply that no server wrote. It echoes the opaque and the key, by which clients match replies. */
    private static String metaLine(Request request, Status status) {
        if (request.isQuiet() && status == ReplyWords.ofSilence(request.command())) {
            return "";
        }
        StringBuilder line = new StringBuilder(ReplyWords.metaCode(status));
        for (String flag : request.meta().text().split(" ", -1)) {
            if (flag.startsWith("O")) {
                line.append(' ').append(flag);
            } else if (flag.startsWith("k")) {
                line.append(" k").append(new String(request.key().wire(), ISO_8859_1));
                line.append(request.key().isBase64() ? " b" : "");
            }
        }
        return line.toString();
    }
}
