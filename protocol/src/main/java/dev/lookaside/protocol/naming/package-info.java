/** How keys are spelled, so that an application and the invalidator always name the same key for a row. */
@NullMarked
package dev.lookaside.protocol.naming;

import org.jspecify.annotations.NullMarked;
