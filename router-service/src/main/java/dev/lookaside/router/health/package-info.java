/** Decides when a server may be used: it must answer, and nothing may be owed to it. */
@NullMarked
package dev.lookaside.router.health;

import org.jspecify.annotations.NullMarked;
