package dev.lookaside.demo.social;

import dev.lookaside.demo.store.Post;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** A post together with its author. */
public record Story(Post post, Person author) {
    private static final DateTimeFormatter FORMAT =
            DateTimeFormatter.ofPattern("d MMM, HH:mm 'UTC'", Locale.ENGLISH).withZone(ZoneOffset.UTC);

    public String when() {
        return FORMAT.format(post.createdAt());
    }
}
