/** The daemon that turns committed database changes into cache deletes: its launcher and its wiring. */
@NullMarked
package dev.lookaside.invalidator;

import org.jspecify.annotations.NullMarked;
