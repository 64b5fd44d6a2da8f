/** What survives a restart: each source's checkpoint. */
@NullMarked
package dev.lookaside.invalidator.state;

import org.jspecify.annotations.NullMarked;
