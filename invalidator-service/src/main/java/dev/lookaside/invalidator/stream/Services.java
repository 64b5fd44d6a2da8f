package dev.lookaside.invalidator.stream;

import dev.lookaside.invalidator.config.Settings;
import dev.lookaside.invalidator.state.StateStore;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoopGroup;

/** What all sources share. */
public record Services(Settings settings, StateStore store, EventLoopGroup group, MeterRegistry registry) {}
