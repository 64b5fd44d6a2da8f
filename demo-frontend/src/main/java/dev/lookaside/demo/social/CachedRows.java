package dev.lookaside.demo.social;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toMap;

import dev.lookaside.client.Keyspace;
import dev.lookaside.demo.social.Keys.Followees;
import dev.lookaside.demo.social.Keys.PostId;
import dev.lookaside.demo.social.Keys.Timeline;
import dev.lookaside.demo.store.Follow;
import dev.lookaside.demo.store.Post;
import dev.lookaside.demo.store.PostStamp;
import dev.lookaside.demo.store.Profile;
import dev.lookaside.demo.store.Store;
import dev.lookaside.demo.store.Tables;
import dev.lookaside.demo.store.User;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Pairs each kind of key with the one query that loads a batch of its misses. */
@Component
final class CachedRows {
    private final Keys keys;
    private final Store store;

    CachedRows(Keys keys, Store store) {
        this.keys = keys;
        this.store = store;
    }

    Mono<Map<Long, User>> users(Collection<Long> ids) {
        return read(keys.users, ids, (tables, missing) -> index(tables.users().findAllById(missing), User::id));
    }

    Mono<Map<Long, Profile>> profiles(Collection<Long> ids) {
        return read(
                keys.profiles,
                ids,
                (tables, missing) -> index(tables.profiles().findAllById(missing), Profile::userId));
    }

    Mono<Map<Long, Followees>> followees(Collection<Long> ids) {
        return read(keys.followees, ids, (tables, missing) -> {
            Map<Long, List<Long>> rows = tables.users().findFollows(missing).stream()
                    .collect(groupingBy(Follow::followerId, mapping(Follow::followeeId, toList())));
            return missing.stream().collect(toMap(id -> id, id -> new Followees(rows.getOrDefault(id, List.of()))));
        });
    }

    Mono<Map<Long, Timeline>> timelines(Collection<Long> ids) {
        return read(keys.timelines, ids, (tables, missing) -> {
            Map<Long, List<PostStamp>> rows =
                    tables.posts().findLatest(missing).stream().collect(groupingBy(PostStamp::authorId));
            return missing.stream().collect(toMap(id -> id, id -> new Timeline(rows.getOrDefault(id, List.of()))));
        });
    }

    Mono<Map<PostId, Post>> posts(Collection<PostId> ids) {
        return read(
                keys.posts,
                ids,
                (tables, missing) -> index(
                        tables.posts()
                                .findAllById(missing.stream().map(PostId::id).toList()),
                        post -> new PostId(post.authorId(), post.id())));
    }

    private <I, V> Mono<Map<I, V>> read(
            Keyspace<I, V> keyspace, Collection<I> ids, BiFunction<Tables, Set<I>, Map<I, V>> query) {
        return keyspace.reactive()
                .getAll(ids, missing -> Mono.fromCallable(() -> query.apply(store.tables(), missing)));
    }

    private static <I, V> Map<I, V> index(List<V> rows, Function<V, I> id) {
        return rows.stream().collect(toMap(id, row -> row));
    }
}
