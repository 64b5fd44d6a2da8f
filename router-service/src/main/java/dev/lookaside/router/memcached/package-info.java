/** Makes a stock memcached behave as one with leases and delete hold-offs. All their state lives in the server. */
@NullMarked
package dev.lookaside.router.memcached;

import org.jspecify.annotations.NullMarked;
