/** Spring Boot's auto-configuration of the client, and a cache manager through which the annotations take leases. */
@NullMarked
package dev.lookaside.spring;

import org.jspecify.annotations.NullMarked;
