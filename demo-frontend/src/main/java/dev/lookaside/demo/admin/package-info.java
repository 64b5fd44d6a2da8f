/** What an operator can ask of a frontend, on its admin port. */
@NullMarked
package dev.lookaside.demo.admin;

import org.jspecify.annotations.NullMarked;
