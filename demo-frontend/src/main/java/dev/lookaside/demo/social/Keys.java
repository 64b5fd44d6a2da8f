package dev.lookaside.demo.social;

import dev.lookaside.client.Codec;
import dev.lookaside.client.Keyspace;
import dev.lookaside.client.Lookaside;
import dev.lookaside.demo.store.Post;
import dev.lookaside.demo.store.PostStamp;
import dev.lookaside.demo.store.Profile;
import dev.lookaside.demo.store.User;
import dev.lookaside.protocol.naming.KeyTemplate;
import java.time.Duration;
import java.util.List;
import org.springframework.stereotype.Component;

/** The site's keys. invalidator-rules.yml derives the same ones from changed rows. */
@Component
final class Keys {
    private static final KeyTemplate POST = KeyTemplate.parse("post:{author_id}:{id}");
    private static final Duration ABSENCE = Duration.ofMinutes(5);

    final Keyspace<Long, User> users;
    final Keyspace<Long, Profile> profiles;
    final Keyspace<Long, Followees> followees;
    final Keyspace<Long, Timeline> timelines;
    final Keyspace<PostId, Post> posts;

    Keys(Lookaside lookaside) {
        users = lookaside
                .<Long, User>keyspace("user:{id}", Codec.json(User.class))
                .cachingAbsenceFor(ABSENCE);
        profiles = lookaside
                .<Long, Profile>keyspace("profile:{user_id}", Codec.json(Profile.class))
                .cachingAbsenceFor(ABSENCE);
        followees = lookaside.keyspace("follows:{follower_id}", Codec.json(Followees.class));
        timelines = lookaside.keyspace("timeline:{author_id}", Codec.json(Timeline.class));
        posts = lookaside.keyspace(post -> POST.key(post.authorId(), post.id()), Codec.json(Post.class));
    }

    record Followees(List<Long> ids) {}

    /** One author's latest posts. */
    record Timeline(List<PostStamp> posts) {}

    record PostId(long authorId, long id) {}
}
