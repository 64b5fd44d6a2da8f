package dev.lookaside.spring;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.MethodClassKey;
import org.springframework.core.ReactiveAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Makes a {@link Call} of each call of a cached method, or of each subscription to its result, and ends it. */
final class CallAdvice implements MethodInterceptor {
    private final CacheOperationSource operations;
    private final Map<MethodClassKey, CachedMethod> methods = new ConcurrentHashMap<>();

    CallAdvice(CacheOperationSource operations) {
        this.operations = operations;
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        Class<?> target = AopProxyUtils.ultimateTargetClass(requireNonNull(invocation.getThis()));
        CachedMethod method = methods.computeIfAbsent(
                new MethodClassKey(invocation.getMethod(), target),
                same -> CachedMethod.of(invocation.getMethod(), target, operations));
        Function<Surroundings, Call> newCall = where -> new Call(method, (ProxyMethodInvocation) invocation, where);
        ReactiveAdapter adapter = method.adapter();
        return adapter == null
                ? call(newCall.apply(Surroundings.ofThread()))
                : adapter.fromPublisher(publish(ReactiveSurroundings.current().map(newCall), adapter));
    }

    private static @Nullable Object call(Call call) throws Throwable {
        Object result;
        try {
            result = call.proceed();
        } catch (Throwable failure) {
            Futures.await(call.end(false));
            throw failure;
        }
        if (result instanceof CompletableFuture<?> future) {
            return future.handle((value, failure) -> Futures.offTheLoop(call.end(failure == null)))
                    .thenCompose(ending -> ending)
                    .thenCompose(ended -> future);
        }
        Futures.await(call.end(true));
        return result;
    }

    private static Publisher<Object> publish(Mono<Call> calls, ReactiveAdapter adapter) {
        Function<Call, Mono<Void>> succeed = call -> end(call, true);
        Function<Call, Mono<Void>> abandon = call -> end(call, false);
        return adapter.isMultiValue()
                ? Flux.usingWhen(
                        calls, call -> proceed(call, adapter), succeed, (call, failure) -> abandon.apply(call), abandon)
                : Mono.usingWhen(
                        calls,
                        call -> Mono.from(proceed(call, adapter)),
                        succeed,
                        (call, failure) -> abandon.apply(call),
                        abandon);
    }

    private static Publisher<Object> proceed(Call call, ReactiveAdapter adapter) {
        try {
            return adapter.toPublisher(call.proceed());
        } catch (Throwable failure) {
            return Mono.error(failure);
        }
    }

    private static Mono<Void> end(Call call, boolean succeeded) {
        return Mono.fromFuture(() -> Futures.offTheLoop(call.end(succeeded)), true);
    }
}
