/** A small social site on the Lookaside client: its command line and its wiring. */
@NullMarked
package dev.lookaside.demo;

import org.jspecify.annotations.NullMarked;
