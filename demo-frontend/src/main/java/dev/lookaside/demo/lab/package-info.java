/** Experiments that a visitor can run on the real system. They exist only with {@code --experiments}. */
@NullMarked
package dev.lookaside.demo.lab;

import org.jspecify.annotations.NullMarked;
