/** Routes that send each request to all their children, and differ in whose reply counts. */
@NullMarked
package dev.lookaside.router.route.broadcast;

import org.jspecify.annotations.NullMarked;
