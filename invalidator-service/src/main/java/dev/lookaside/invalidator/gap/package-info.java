/** Names the ways in which a change's keys can be unknown. */
@NullMarked
package dev.lookaside.invalidator.gap;

import org.jspecify.annotations.NullMarked;
