/** What the site reads and writes, through the cache. */
@NullMarked
package dev.lookaside.demo.social;

import org.jspecify.annotations.NullMarked;
