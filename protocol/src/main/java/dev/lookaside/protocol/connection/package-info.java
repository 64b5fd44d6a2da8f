/** Pipelined connections to a memcached or a router. */
@NullMarked
package dev.lookaside.protocol.connection;

import org.jspecify.annotations.NullMarked;
