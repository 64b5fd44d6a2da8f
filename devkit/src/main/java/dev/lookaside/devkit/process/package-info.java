/** Finds, starts, signals and cleans up after operating-system processes. */
@NullMarked
package dev.lookaside.devkit.process;

import org.jspecify.annotations.NullMarked;
