/** The router's command line and start-up. */
@NullMarked
package dev.lookaside.router;

import org.jspecify.annotations.NullMarked;
