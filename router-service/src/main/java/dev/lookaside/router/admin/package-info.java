/** The admin port: health, metrics and the admin API, on Spring WebFlux and on threads of their own. */
@NullMarked
package dev.lookaside.router.admin;

import org.jspecify.annotations.NullMarked;
