/** Puts the router together, without Spring. */
@NullMarked
package dev.lookaside.router.core;

import org.jspecify.annotations.NullMarked;
