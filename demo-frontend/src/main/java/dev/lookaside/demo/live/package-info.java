/** Watches the servers of a topology, for the live view. */
@NullMarked
package dev.lookaside.demo.live;

import org.jspecify.annotations.NullMarked;
