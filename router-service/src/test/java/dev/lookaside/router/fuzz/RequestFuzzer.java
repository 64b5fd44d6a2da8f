package dev.lookaside.router.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.text.Frame;
import dev.lookaside.protocol.text.RequestParser;
import dev.lookaside.protocol.text.RequestWriter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Any input must parse alike however it is split, and each request that is accepted must be forwarded as exactly one
 * request that says the same. Otherwise one client could put a shared connection out of step.
 */
public final class RequestFuzzer {
    private RequestFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<Frame> whole = parse(input, Math.max(1, input.length));
        assertThat(describe(parse(input, 1 + input.length % 7))).isEqualTo(describe(whole));
        for (Frame frame : whole) {
            if (frame instanceof Frame.Valid valid) {
                assertThat(valid.request().key().bytes().length).isLessThanOrEqualTo(Key.MAX_LENGTH);
                byte[] forwarded = forward(valid.request());
                assertThat(parse(forwarded, forwarded.length))
                        .singleElement()
                        .isInstanceOfSatisfying(
                                Frame.Valid.class,
                                again -> assertThat(forward(again.request())).isEqualTo(forwarded));
            }
        }
    }

    private static List<Frame> parse(byte[] input, int step) {
        RequestParser parser = new RequestParser(1000);
        ByteBuf in = Unpooled.buffer();
        List<Frame> frames = new ArrayList<>();
        for (int at = 0; at < input.length; at += step) {
            in.discardReadBytes().writeBytes(input, at, Math.min(step, input.length - at));
            for (Frame frame = parser.next(in); frame != null; frame = parser.next(in)) {
                frames.add(frame);
                if (frame instanceof Frame.Close) {
                    return frames;
                }
            }
        }
        return frames;
    }

    private static List<String> describe(List<Frame> frames) {
        return frames.stream()
                .map(frame -> frame instanceof Frame.Valid valid
                        ? frame + new String(forward(valid.request()), ISO_8859_1)
                        : frame.toString())
                .toList();
    }

    private static byte[] forward(Request request) {
        ByteBuf out = Unpooled.buffer();
        RequestWriter.write(request, out);
        if (request.command().isRetrieval()) {
            RequestWriter.endRetrieval(out);
        }
        return ByteBufUtil.getBytes(out);
    }

    static List<byte[]> seeds() {
        return Stream.of(
                        "get a bb\r\ngets a\ngat 5 a b\r\nlease-get a\r\ndelete a 2 noreply\r\ntouch a -1\r\n",
                        "set a 1 2 3\r\nabc\r\ncas a 0 0 1 9 noreply\r\nx\r\nlease-set a 77 0 0 0\r\n\r\nincr a 5\r\n",
                        "mg YQ== b v q O1 k\r\nms a 2 T5 MA\r\nab\r\nmd a I\r\nma a D2 N0\r\nme a\r\nmn\r\n",
                        "append a 0 0 2000\r\nflush_all 3\r\nstats servers\r\nverbosity 1\r\nversion\r\nquit\r\n")
                .map(text -> text.getBytes(ISO_8859_1))
                .toList();
    }
}
