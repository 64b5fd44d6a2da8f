/** Keeps deletes on disk until their servers can take them. */
@NullMarked
package dev.lookaside.router.spool;

import org.jspecify.annotations.NullMarked;
