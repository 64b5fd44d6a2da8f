package dev.lookaside.devkit;

import dev.lookaside.devkit.process.Image;
import dev.lookaside.devkit.process.Runner;

/** The two database servers that Lookaside supports. */
public enum Flavor {
    /** MySQL 8.0.12 for x86-64, unpacked from a Maven artifact that only tests have on their class path. */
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
