/** Which keys a change to a table affects. */
@NullMarked
package dev.lookaside.invalidator.rules;

import org.jspecify.annotations.NullMarked;
