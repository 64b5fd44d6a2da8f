/** Sends deletes to every cluster, and knows how far each has acknowledged them. */
@NullMarked
package dev.lookaside.invalidator.delivery;

import org.jspecify.annotations.NullMarked;
