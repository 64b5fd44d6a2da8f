/** memcached's binary protocol, as a server speaks it. */
@NullMarked
package dev.lookaside.protocol.binary;

import org.jspecify.annotations.NullMarked;
