/** The site's tables, read through Spring Data JDBC. Nothing here knows of the cache. */
@NullMarked
package dev.lookaside.demo.store;

import org.jspecify.annotations.NullMarked;
