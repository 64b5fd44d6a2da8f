/** What travels between a client, a router and memcached: keys, requests and replies. */
@NullMarked
package dev.lookaside.protocol;

import org.jspecify.annotations.NullMarked;
