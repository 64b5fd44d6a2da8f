package dev.lookaside.spring;

import dev.lookaside.protocol.Key;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/** What every view of a {@link NamedCache} does alike. An eviction always waits for the commit that it is about. */
abstract sealed class BaseCache implements Cache permits CallCache, DirectCache {
    final NamedCache cache;

    BaseCache(NamedCache cache) {
        this.cache = cache;
    }

    abstract Key key(Object springKey);

    abstract void afterCommit(Supplier<CompletableFuture<Void>> eviction);

    @Override
    public final String getName() {
        return cache.name;
    }

    @Override
    public final Object getNativeCache() {
        return cache.lookaside;
    }

    @Override
    public final void evict(Object springKey) {
        Key key = key(springKey);
        afterCommit(() -> cache.evict(key));
    }

    @Override
    public final void clear() {
        afterCommit(cache::clear);
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"
    }) // Spring's interface leaves the type to the caller.
    static <T> @Nullable T valueOf(@Nullable ValueWrapper hit) {
        return hit == null ? null : (T) hit.get();
    }

    static <T> @Nullable T load(Object key, Callable<T> loader) {
        try {
            return loader.call();
        } catch (Exception e) {
            throw new ValueRetrievalException(key, loader, e);
        }
    }
}
