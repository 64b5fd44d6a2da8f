package dev.lookaside.router.core;

import dev.lookaside.router.config.Config;
import dev.lookaside.router.config.ConfigSource;
import dev.lookaside.router.session.Limits;

/** How a router is set up, apart from its routes. */
public record Settings(
        ConfigSource source, Config.Defaults defaults, int threads, Limits limits, boolean flushEnabled) {}
