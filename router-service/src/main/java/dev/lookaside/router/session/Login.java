package dev.lookaside.router.session;

import static java.util.Objects.requireNonNullElse;

import dev.lookaside.protocol.connection.Credentials;
import io.netty.channel.Channel;
import io.netty.util.AttributeKey;
import java.security.MessageDigest;
import java.util.List;

/** Whether one client has shown a user and a password. Owned by its event loop. */
final class Login {
    /** The accounts of the entrance by which a client came. */
    static final AttributeKey<List<Credentials>> ACCOUNTS = AttributeKey.valueOf("accounts");

    private final Channel client;
    private final List<Credentials> accounts;
    private boolean done;

    Login(Channel client) {
        this.client = client;
        this.accounts = requireNonNullElse(client.attr(ACCOUNTS).get(), List.of());
        this.done = accounts.isEmpty();
    }

    boolean isRequired() {
        return !accounts.isEmpty();
    }

    boolean isDone() {
        return done;
    }

    /** Tries a user, a space and a password, in a time that does not tell how near they came. */
    boolean attempt(byte[] token) {
        done = false;
        for (Credentials account : accounts) {
            done |= MessageDigest.isEqual(token, account.token());
        }
        if (!done) {
            Complaints.wrongLogin(client);
        }
        return done;
    }
}
