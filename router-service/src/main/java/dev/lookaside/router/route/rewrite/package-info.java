/** Routes that change a request's key, expiry or value on its way. */
@NullMarked
package dev.lookaside.router.route.rewrite;

import org.jspecify.annotations.NullMarked;
