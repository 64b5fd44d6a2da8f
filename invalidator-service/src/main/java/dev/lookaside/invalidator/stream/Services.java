package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.config.Settings;
import dev.lookaside.invalidator.database.DatabaseServer;
import dev.lookaside.invalidator.database.Visibility;
import dev.lookaside.invalidator.state.StateStore;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoopGroup;
import java.util.function.Function;

/**
 * What all sources share.
 *
 * @param visibility gives the test that a server's transactions must pass before their keys are deleted
 */
public record Services(
        Settings settings,
        StateStore store,
        EventLoopGroup group,
        MeterRegistry registry,
        Function<DatabaseServer, Visibility> visibility) {}
