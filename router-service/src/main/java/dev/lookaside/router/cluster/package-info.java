/** Routes that keep several copies of a key in step: a replicated pool, and a cold cluster beside a warm one. */
@NullMarked
package dev.lookaside.router.cluster;

import org.jspecify.annotations.NullMarked;
