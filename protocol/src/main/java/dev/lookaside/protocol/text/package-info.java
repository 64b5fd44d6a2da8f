/** Reads and writes memcached's text and meta protocols, without sockets. Not for applications. */
@NullMarked
package dev.lookaside.protocol.text;

import org.jspecify.annotations.NullMarked;
