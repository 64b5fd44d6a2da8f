package dev.lookaside.demo.store;

import com.zaxxer.hikari.HikariDataSource;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.springframework.core.NestedExceptionUtils;

/** The site's database, with its tables created and seeded. Flyway's lock lets several frontends start at once. */
public final class Store implements AutoCloseable {
    private final HikariDataSource pool = new HikariDataSource();
    private final Tables tables = Tables.on(pool);

    public Store(String url, String user, String password) {
        pool.setJdbcUrl(url);
        pool.setUsername(user);
        pool.setPassword(password);
        pool.setMinimumIdle(2);
        pool.setConnectionTimeout(10_000);
        pool.addDataSourceProperty("connectionTimeZone", "UTC");
        pool.addDataSourceProperty("forceConnectionTimeZoneToSession", "true");
        try {
            Flyway.configure().dataSource(pool).lockRetryCount(300).load().migrate();
        } catch (RuntimeException e) {
            pool.close();
            String cause = NestedExceptionUtils.getMostSpecificCause(e).getMessage();
            // A URL's parameters may hold a password.
            throw new StartException("cannot prepare " + url.replaceAll("\\?.*", "") + ": " + cause, e);
        }
    }

    public DataSource database() {
        return pool;
    }

    public Tables tables() {
        return tables;
    }

    @Override
    public void close() {
        pool.close();
    }
}
