/** Routes that answer when a server or a value is gone. */
@NullMarked
package dev.lookaside.router.failover;

import org.jspecify.annotations.NullMarked;
