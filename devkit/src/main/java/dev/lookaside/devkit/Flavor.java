package dev.lookaside.devkit;

/** The two database servers that Lookaside supports. */
public enum Flavor {
    /** MySQL 8.0.12 for x86-64, unpacked from a Maven artifact that only tests have on their class path. */
    MYSQL,
    /** The MariaDB that is installed on this machine. */
    MARIADB;

    Distribution distribution() {
        return this == MYSQL ? new MySqlDistribution() : new MariaDbDistribution();
    }
}
