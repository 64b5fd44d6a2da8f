package dev.lookaside.router.core;

import dev.lookaside.protocol.Command;
import dev.lookaside.protocol.Reply;
import dev.lookaside.protocol.ReplyHandler;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import dev.lookaside.router.backend.Backends;
import dev.lookaside.router.config.Config;
import dev.lookaside.router.route.Hop;
import dev.lookaside.router.route.Replies;
import dev.lookaside.router.session.Backing;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends keys into the routing tree, and answers the commands that are about the router as a whole. */
final class Dispatcher implements Backing {
    private static final Reply VERSION = Reply.of(Status.OK, "VERSION " + Statistics.PROTOCOL_VERSION);
    private static final Reply FLUSH_REFUSED =
            Reply.of(Status.ERROR, "CLIENT_ERROR flush_all not allowed: start the router with --enable-flush-cmd");

    private final Supplier<Config> config;
    private final Backends backends;
    private final Settings settings;
    private final Statistics statistics;

    Dispatcher(Supplier<Config> config, Backends backends, Settings settings, Statistics statistics) {
        this.config = config;
        this.backends = backends;
        this.settings = settings;
        this.statistics = statistics;
    }

    @Override
    public void send(Request request, ReplyHandler handler) {
        if (request.command().family() != Command.Family.SERVER) {
            route(request, handler);
        } else if (request.command() != Command.FLUSH_ALL) {
            handler.onReply(VERSION);
        } else if (!settings.flushEnabled()) {
            handler.onReply(FLUSH_REFUSED);
        } else {
            Replies.gather(
                    Hop.toEach(backends.all(), request),
                    replies -> handler.onReply(replies.stream().reduce(Reply.of(Status.OK), Replies::worse)));
        }
    }

    /** The first byte tells that a key has no routing prefix and is no question, so most keys skip both. */
    private void route(Request request, ReplyHandler handler) {
        Config current = config.get();
        byte first = request.key().bytes()[0];
        if (first == '/') {
            current.root().send(request, handler);
        } else if (first == '_' && Questions.isQuestion(request)) {
            handler.onReply(new Questions(current, settings).answer(request));
        } else {
            current.root().home().send(request, handler);
        }
    }

    @Override
    public @Nullable Map<String, Object> stats(String group) {
        return statistics.group(group);
    }
}
