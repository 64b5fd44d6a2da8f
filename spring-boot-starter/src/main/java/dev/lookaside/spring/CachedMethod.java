package dev.lookaside.spring;

import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.GenericTypeResolver;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.core.ResolvableType;
import org.springframework.util.ObjectUtils;
import reactor.core.publisher.Flux;

/**
 * What is known of a method with cache annotations.
 *
 * @param cacheNames once for each annotation that names it
 * @param adapter null unless the method returns a publisher
 * @param valueType what is cached: the result without its Optional, future or Mono, and a list for a Flux
 */
record CachedMethod(List<String> cacheNames, @Nullable ReactiveAdapter adapter, Type valueType) {
    static CachedMethod of(Method method, Class<?> target, CacheOperationSource source) {
        Collection<CacheOperation> operations = source.getCacheOperations(method, target);
        List<String> names = Stream.ofNullable(operations)
                .flatMap(Collection::stream)
                .flatMap(operation -> operation.getCacheNames().stream())
                .toList();
        Class<?> returned = method.getReturnType();
        ReactiveAdapter adapter = CompletionStage.class.isAssignableFrom(returned)
                ? null
                : ReactiveAdapterRegistry.getSharedInstance().getAdapter(returned);
        Type type = GenericTypeResolver.resolveType(
                AopUtils.getMostSpecificMethod(method, target).getGenericReturnType(), target);
        if (adapter != null || returned == Optional.class || returned == CompletableFuture.class) {
            type = type instanceof ParameterizedType wrapper ? wrapper.getActualTypeArguments()[0] : Object.class;
        }
        if (adapter != null && adapter.isMultiValue()) {
            type = ResolvableType.forClassWithGenerics(List.class, ResolvableType.forType(type))
                    .getType();
        }
        return new CachedMethod(names, adapter, type);
    }

    /** What Spring would cache of a result. Blocks. */
    @Nullable
    Object valueOf(@Nullable Object result) {
        if (adapter != null) {
            Flux<Object> values = Flux.from(adapter.toPublisher(result));
            return adapter.isMultiValue() ? values.collectList().block() : values.blockFirst();
        }
        return result instanceof CompletableFuture<?> future ? future.join() : ObjectUtils.unwrapOptional(result);
    }
}
