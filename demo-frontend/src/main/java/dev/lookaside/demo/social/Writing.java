package dev.lookaside.demo.social;

import dev.lookaside.client.Lookaside;
import dev.lookaside.client.Write;
import dev.lookaside.demo.store.Store;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** What the forms change. Each statement names the keys that it makes stale. */
@Component
public final class Writing {
    private final Lookaside lookaside;
    private final Keys keys;
    private final Store store;

    Writing(Lookaside lookaside, Keys keys, Store store) {
        this.lookaside = lookaside;
        this.keys = keys;
        this.store = store;
    }

    public Mono<Void> editProfile(long user, String displayName, String bio) {
        return write(write -> write.invalidate(keys.profiles.key(user))
                .update("UPDATE profiles SET display_name = ?, bio = ? WHERE user_id = ?", displayName, bio, user));
    }

    public Mono<Void> post(long author, String body) {
        return write(write -> write.invalidate(keys.timelines.key(author))
                .update("INSERT INTO posts (author_id, body) VALUES (?, ?)", author, body));
    }

    public Mono<Void> follow(long follower, long followee) {
        return write(write -> write.invalidate(keys.followees.key(follower))
                .update("INSERT IGNORE INTO follows (follower_id, followee_id) VALUES (?, ?)", follower, followee));
    }

    public Mono<Void> unfollow(long follower, long followee) {
        return write(write -> write.invalidate(keys.followees.key(follower))
                .update("DELETE FROM follows WHERE follower_id = ? AND followee_id = ?", follower, followee));
    }

    private Mono<Void> write(Write.Work<Integer> work) {
        return Mono.fromCallable(() -> lookaside.write(store.database(), work))
                .subscribeOn(Schedulers.boundedElastic())
                .then();
    }
}
