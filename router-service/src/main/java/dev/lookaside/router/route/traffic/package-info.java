/** Routes that limit, copy or watch requests without changing where a key lives. */
@NullMarked
package dev.lookaside.router.route.traffic;

import org.jspecify.annotations.NullMarked;
