package dev.lookaside.devkit;

import dev.lookaside.devkit.process.Image;
import dev.lookaside.devkit.process.Runner;

/** The two database servers that Lookaside supports. */
public enum Flavor {
    /** The MySQL that {@code bin/test} installs, or the one, 8.0.26 or later, that {@code MYSQLD} names. */
    MYSQL,
    /** The MariaDB that is installed on this machine. */
    MARIADB;

    Runner runner() {
        return (this == MYSQL ? Image.MYSQL : Image.MARIADB).runner();
    }

    Distribution distribution(Runner runner) {
        return this == MYSQL ? new MySqlDistribution(runner) : new MariaDbDistribution(runner);
    }
}
