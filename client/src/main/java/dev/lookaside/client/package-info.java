/** The look-aside library: start at {@link dev.lookaside.client.Lookaside}. */
@NullMarked
package dev.lookaside.client;

import org.jspecify.annotations.NullMarked;
