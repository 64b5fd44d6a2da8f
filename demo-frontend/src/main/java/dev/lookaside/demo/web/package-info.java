/** The site's pages and forms. */
@NullMarked
package dev.lookaside.demo.web;

import org.jspecify.annotations.NullMarked;
