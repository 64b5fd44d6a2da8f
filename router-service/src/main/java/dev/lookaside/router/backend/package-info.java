/** The router's side of each memcached: the leaves of the routing tree, and their connections. */
@NullMarked
package dev.lookaside.router.backend;

import org.jspecify.annotations.NullMarked;
