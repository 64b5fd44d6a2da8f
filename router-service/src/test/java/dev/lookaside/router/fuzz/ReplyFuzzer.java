package dev.lookaside.router.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.protocol.Command;
import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.text.BadReplyException;
import dev.lookaside.protocol.text.ReplyParser;
import dev.lookaside.protocol.text.ReplyWriter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/** Whatever a server sends must parse alike however it is split, and fail only as a bad reply. */
public final class ReplyFuzzer {
    private static final Key A = Key.of("a");

    /** The input's first byte chooses the requests that wait. */
    private static final List<List<Request>> CONVERSATIONS = List.of(
            List.of(Request.get(A), Request.get(Key.of("bb")), Request.of(Command.GETS, A), Request.leaseGet(A)),
            List.of(Request.set(A, 0, 0, new byte[0]), Request.delete(A), Request.of(Command.INCR, A)),
            List.of(
                    Request.meta(Command.META_GET, A, "v"),
                    Request.meta(Command.META_DELETE, A, "q"),
                    Request.of(Command.META_NOOP)),
            List.of(Request.of(Command.STATS), Request.version(), Request.of(Command.FLUSH_ALL)));

    private ReplyFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length > 0) {
            assertThat(parse(input, 1 + input.length % 7)).isEqualTo(parse(input, input.length));
        }
    }

    private static List<String> parse(byte[] input, int step) {
        Deque<Request> waiting = new ArrayDeque<>(CONVERSATIONS.get(input[0] & 3));
        ReplyParser parser = new ReplyParser();
        ByteBuf in = Unpooled.buffer();
        List<String> replies = new ArrayList<>();
        try {
            for (int at = 1; at < input.length; at += step) {
                in.discardReadBytes().writeBytes(input, at, Math.min(step, input.length - at));
                while (!waiting.isEmpty()) {
                    Request request = waiting.element();
                    Reply reply = parser.next(
                            in, request, !request.equals(CONVERSATIONS.get(0).get(0)));
                    if (reply == null) {
                        break;
                    }
                    ByteBuf out = Unpooled.buffer();
                    ReplyWriter.write(waiting.remove(), reply, out);
                    replies.add(reply.status() + out.toString(ISO_8859_1));
                }
                if (waiting.isEmpty()) {
                    parser.idle(in);
                }
            }
        } catch (BadReplyException e) {
            replies.add("bad");
        }
        return replies;
    }

    static List<byte[]> seeds() {
        return Stream.of(
                        "0VALUE a 1 2\r\nab\r\nVALUE bb 0 0\r\n\r\nEND\r\nVALUE a 0 1 99\r\nx\r\nEND\r\n"
                                + "LVALUE a 7 0 0\r\n\r\nEND\r\n",
                        "1STORED\r\nSERVER_ERROR out of memory\r\n12\r\n",
                        "2VA 2 f0 W\r\nab\r\nMN\r\n",
                        "3STAT pid 1\r\nSERVER_ERROR amid the statistics\r\n",
                        "3STAT pid 1\r\nEND\r\nVERSION 1.6.18\r\nOK\r\n")
                .map(text -> text.getBytes(ISO_8859_1))
                .toList();
    }
}
