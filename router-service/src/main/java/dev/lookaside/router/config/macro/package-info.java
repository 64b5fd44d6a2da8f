/** Expands mcrouter's macros, so that what reads a config sees plain JSON. */
@NullMarked
package dev.lookaside.router.config.macro;

import org.jspecify.annotations.NullMarked;
