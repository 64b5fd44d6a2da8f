/** Routes that use one of several places for a key, and so must delete it from all. */
@NullMarked
package dev.lookaside.router.route.choice;

import org.jspecify.annotations.NullMarked;
