package dev.lookaside.protocol;

/**
 * One command on one key. Immutable.
 *
 * @param exptime the expiry as memcached reads it; for a delete the hold-off, and for a flush the delay, in seconds
 * @param number the CAS value, the lease token, or the amount to add or subtract; unsigned
 */
public record Request(Command command, Key key, int flags, int exptime, long number, Value value, MetaFlags meta) {
    /** memcached reads a larger exptime as a Unix time. */
    public static final int MAX_RELATIVE_SECONDS = 30 * 24 * 3600;

    /** As the exptime of a lease-set, gives the lease back and stores nothing. */
    public static final int GIVE_BACK = -1;

    private static final Key NO_KEY = Key.wrap(new byte[0]);

    public static Request get(Key key) {
        return of(Command.GET, key);
    }

    public static Request leaseGet(Key key) {
        return of(Command.LEASE_GET, key);
    }

    /** Fills a key under its lease. */
    public static Request leaseSet(Key key, long token, int flags, int exptime, byte[] value) {
        return new Request(Command.LEASE_SET, key, flags, exptime, token, Value.of(value), MetaFlags.NONE);
    }

    public static Request set(Key key, int flags, int exptime, byte[] value) {
        return new Request(Command.SET, key, flags, exptime, 0, Value.of(value), MetaFlags.NONE);
    }

    /** A {@code delete}, or an {@code md} if the key travels in base64. */
    public static Request delete(Key key) {
        return key.isBase64() ? meta(Command.META_DELETE, key, "") : of(Command.DELETE, key);
    }

    public static Request version() {
        return of(Command.VERSION);
    }

    /** A command that has no key. */
    public static Request of(Command command) {
        return of(command, NO_KEY);
    }

    public static Request of(Command command, Key key) {
        return new Request(command, key, 0, 0, 0, Value.EMPTY, MetaFlags.NONE);
    }

    /** A meta command with the given flags, and with {@code b} if the key needs it. */
    public static Request meta(Command command, Key key, String flags) {
        MetaFlags meta = MetaFlags.of(flags);
        return of(command, key).withMeta(key.isBase64() ? meta.with('b', "") : meta);
    }

    public Request withCommand(Command other) {
        return new Request(other, key, flags, exptime, number, value, meta);
    }

    public Request withKey(Key other) {
        return new Request(command, other, flags, exptime, number, value, meta);
    }

    public Request withExptime(int other) {
        return new Request(command, key, flags, other, number, value, meta);
    }

    public Request withNumber(long other) {
        return new Request(command, key, flags, exptime, other, value, meta);
    }

    public Request withValue(Value other) {
        return new Request(command, key, flags, exptime, number, other, meta);
    }

    public Request withMeta(MetaFlags other) {
        return new Request(command, key, flags, exptime, number, value, other);
    }

    /** Whether this is a meta command whose usual reply the server leaves out. */
    public boolean isQuiet() {
        return meta.has('q') && command != Command.META_DEBUG;
    }

    /** The classic command that does what this one does; for a classic command, itself. */
    public Command classicCommand() {
        return switch (command) {
            case META_GET, META_DEBUG -> Command.GET;
            case META_DELETE -> Command.DELETE;
            case META_ARITHMETIC -> mode() == 'D' || mode() == '-' ? Command.DECR : Command.INCR;
            case META_SET ->
                switch (mode()) {
                    case 'E' -> Command.ADD;
                    case 'A' -> Command.APPEND;
                    case 'P' -> Command.PREPEND;
                    case 'R' -> Command.REPLACE;
                    default -> meta.has('C') ? Command.CAS : Command.SET;
                };
            default -> command;
        };
    }

    private char mode() {
        String mode = meta.argument('M');
        return mode == null || mode.isEmpty() ? ' ' : Character.toUpperCase(mode.charAt(0));
    }

    /** Leaves the value out, since it may be private. */
    @Override
    public String toString() {
        return command.verb() + ' ' + key;
    }
}
