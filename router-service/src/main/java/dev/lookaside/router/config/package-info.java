/** Turns mcrouter's JSON config into a tree of routes. */
@NullMarked
package dev.lookaside.router.config;

import org.jspecify.annotations.NullMarked;
