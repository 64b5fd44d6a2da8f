package dev.lookaside.spring;

import dev.lookaside.protocol.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.cache.interceptor.SimpleKey;

/**
 * One call of a method with cache annotations. Spring tells a cache neither what the method returns nor that it has
 * failed, so the call keeps the leases. It fills and evicts at its end, when the method's own transaction is over.
 */
final class Call {
    private static final ThreadLocal<@Nullable Call> STARTING = new ThreadLocal<>();

    private final CachedMethod method;
    private final ProxyMethodInvocation invocation;
    private final Surroundings surroundings;
    private final List<String> unclaimed;
    private final List<CacheRead> reads = new CopyOnWriteArrayList<>();
    private final List<Supplier<CompletableFuture<Void>>> fills = new CopyOnWriteArrayList<>();
    private final Evictions evictions = new Evictions();

    Call(CachedMethod method, ProxyMethodInvocation invocation, Surroundings surroundings) {
        this.method = method;
        this.invocation = invocation;
        this.surroundings = surroundings;
        this.unclaimed = new ArrayList<>(method.cacheNames());
    }

    /** The call that Spring is resolving this cache for. Null once it has, so the method's own code gets none. */
    static @Nullable Call claim(String cacheName) {
        Call call = STARTING.get();
        return call != null && call.unclaimed.remove(cacheName) ? call : null;
    }

    /** Runs the rest of the advice and the method. */
    @Nullable
    Object proceed() throws Throwable {
        STARTING.set(this);
        try {
            return invocation.invocableClone().proceed();
        } finally {
            STARTING.remove();
        }
    }

    /** Spring's key for several arguments, or none, does not give them back. */
    Object partsOf(Object springKey) {
        @Nullable Object[] arguments = invocation.getArguments();
        return springKey instanceof SimpleKey && springKey.equals(new SimpleKey(arguments))
                ? Arrays.asList(arguments)
                : springKey;
    }

    CacheRead read(NamedCache cache, Key key, @Nullable Thread thread) {
        CacheRead read = new CacheRead(cache, key, method.valueType(), surroundings, this::again, thread);
        reads.add(read);
        return read;
    }

    void fillAtEnd(CacheRead read, @Nullable Object value) {
        fills.add(() -> read.fill(value));
    }

    void evictAtEnd(Supplier<CompletableFuture<Void>> eviction) {
        evictions.add(() -> surroundings.evictions().add(eviction));
    }

    /** Completes when the caller can read what the method wrote. */
    CompletableFuture<Void> end(boolean succeeded) {
        CompletableFuture<Void> filled = Futures.all(succeeded ? fills.stream().map(Supplier::get) : Stream.empty())
                .whenComplete((done, failure) -> reads.forEach(CacheRead::close));
        return CompletableFuture.allOf(filled, evictions.release());
    }

    private @Nullable Object again() throws ExecutionException {
        try {
            return method.valueOf(new Call(method, invocation, Surroundings.ofAudit()).proceed());
        } catch (Throwable failure) {
            throw new ExecutionException(failure);
        }
    }
}
