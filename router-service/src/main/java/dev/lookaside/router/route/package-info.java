/** The tree of routing policies, one class for each. Nothing here knows about sockets or JSON. */
@NullMarked
package dev.lookaside.router.route;

import org.jspecify.annotations.NullMarked;
