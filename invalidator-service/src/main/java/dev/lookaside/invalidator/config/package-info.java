/** The config file, read into validated records. */
@NullMarked
package dev.lookaside.invalidator.config;

import org.jspecify.annotations.NullMarked;
