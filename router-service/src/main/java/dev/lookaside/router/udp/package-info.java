/** Gets by UDP. */
@NullMarked
package dev.lookaside.router.udp;

import org.jspecify.annotations.NullMarked;
