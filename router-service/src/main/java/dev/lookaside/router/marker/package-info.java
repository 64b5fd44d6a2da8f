/** Remote markers, kept in Redis and spoken as memcached commands. */
@NullMarked
package dev.lookaside.router.marker;

import org.jspecify.annotations.NullMarked;
