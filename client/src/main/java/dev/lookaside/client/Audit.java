package dev.lookaside.client;

import dev.lookaside.protocol.Key;
import dev.lookaside.protocol.Request;
import dev.lookaside.protocol.Status;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * Compares a sample of hits with the database. Any value differs for a moment after a write, so one counts as stale
 * only if the cache and the database each hold the same, different, value at two looks. It only reports: repairing a
 * sampled key would hide the many that were not sampled. Owned by the event loop.
 */
final class Audit {
    private static final Logger LOG = LoggerFactory.getLogger(Audit.class);

    /** With the delay, this caps what the audit asks of the database. */
    private static final int MAX_CHECKS = 32;

    private static final Duration GIVE_UP = Duration.ofMinutes(1);

    private final Engine engine;
    private final Set<Key> checking = new HashSet<>();

    Audit(Engine engine) {
        this.engine = engine;
    }

    void sample(Key key, Source source) {
        if (ThreadLocalRandom.current().nextDouble() >= engine.settings.auditShare()
                || checking.size() >= MAX_CHECKS
                || !checking.add(key)) {
            return;
        }
        look(key, source)
                .doOnNext(first -> engine.stats().add(Event.AUDIT_CHECK, 1))
                .filter(first -> !source.agree(first.cached(), first.loaded()))
                .flatMap(first -> look(key, source).filter(second -> second.repeats(first, source)))
                .doFinally(signal -> engine.run(() -> checking.remove(key)))
                .subscribe(stale -> report(key), failure -> LOG.debug("Cannot audit {}", key, failure));
    }

    /** Empty if the key is no longer cached. */
    private Mono<Look> look(Key key, Source source) {
        Mono<Look> look = Mono.defer(() -> cached(key))
                .flatMap(cached -> source.reload(key).map(loaded -> new Look(cached, loaded)));
        return Mono.delay(engine.settings.auditDelay()).then(look.timeout(GIVE_UP));
    }

    private Mono<Entry> cached(Key key) {
        return Mono.fromFuture(engine.send(List.of(key), Request::get))
                .mapNotNull(replies -> replies.get(key))
                .filter(reply -> reply.status() == Status.HIT)
                .map(Entry::in);
    }

    private void report(Key key) {
        LOG.warn(
                "The cached value of {} stays different from the database. Does a rule or a write name this key?", key);
        engine.stats().add(Event.AUDIT_STALE, 1);
    }

    private record Look(Entry cached, Entry loaded) {
        boolean repeats(Look earlier, Source source) {
            return cached.hasBytesOf(earlier.cached) && source.agree(loaded, earlier.loaded);
        }
    }
}
