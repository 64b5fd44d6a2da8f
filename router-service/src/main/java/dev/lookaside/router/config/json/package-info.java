/** JSON values that know where they were written, and the files that they come from. */
@NullMarked
package dev.lookaside.router.config.json;

import org.jspecify.annotations.NullMarked;
