package dev.lookaside.router.session;

/**
 * The cap on one client's outstanding keys, across all servers. It keeps a wide fan-out from being answered all at
 * once. Like TCP's, it grows slowly while it is the limit, and halves on trouble.
 */
final class Window {
    private static final int MIN_SIZE = 2;
    private static final int GROWTH_FACTOR = 4;
    private static final int REPLIES_FOR_EACH_STEP = 16;

    private final int minSize;
    private final int maxSize;
    private int size;
    private int credit;
    private boolean wasFull;
    /** Replies to requests that were sent before the last halving, whose trouble is old news. */
    private int oldReplies;

    Window(int initialSize) {
        minSize = Math.min(MIN_SIZE, initialSize);
        maxSize = initialSize * GROWTH_FACTOR;
        size = initialSize;
    }

    boolean admits(int outstanding) {
        wasFull |= outstanding >= size;
        return outstanding < size;
    }

    void onSuccess() {
        if (oldReplies > 0) {
            oldReplies--;
        } else if (wasFull && ++credit == REPLIES_FOR_EACH_STEP) {
            size = Math.min(maxSize, size + 1);
            credit = 0;
            wasFull = false;
        }
    }

    /** A timeout, or a reply for which there was no room, with this many other requests still out. */
    void onTrouble(int inFlight) {
        if (oldReplies > 0) {
            oldReplies--;
        } else {
            size = Math.max(minSize, size / 2);
            credit = 0;
            oldReplies = inFlight;
        }
    }

    int size() {
        return size;
    }
}
