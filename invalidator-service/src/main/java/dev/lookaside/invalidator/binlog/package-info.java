/** Reads one server's binlog with Debezium's embedded engine, as a stream of changes. */
@NullMarked
package dev.lookaside.invalidator.binlog;

import org.jspecify.annotations.NullMarked;
