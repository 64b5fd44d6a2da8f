package dev.lookaside.router.health;

/** Whether requests may go to a server. */
public enum Gate {
    UP,
    /** The last of its backlog is on its way. Requests wait, since each that went elsewhere would add to it. */
    SETTLING,
    DOWN
}
