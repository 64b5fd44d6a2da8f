package dev.lookaside.invalidator.check;

import dev.lookaside.invalidator.config.Settings;
import dev.lookaside.invalidator.config.Source;
import dev.lookaside.invalidator.database.DatabaseServer;
import dev.lookaside.invalidator.database.TableName;
import dev.lookaside.invalidator.rules.Rules;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** All the checks of one source. They only read. */
public final class Checks {
    private Checks() {}

    public static List<Finding> of(DatabaseServer server, Settings settings, Source source) throws SQLException {
        Rules rules = new Rules(settings, source, server.foldsNames());
        Privileges privileges = new Privileges(server);
        List<Finding> findings = new ArrayList<>(privileges.check());
        boolean needsComments =
                rules.tables().isEmpty() || !settings.commentPrefixes().isEmpty();
        findings.addAll(new BinlogChecks(server, needsComments).check());
        if (findings.stream().noneMatch(Finding::fatal)) {
            findings.addAll(filters(server, rules, source));
        }
        for (TableName table : rules.tables()) {
            try {
                findings.addAll(new TableChecks(server, rules, table).check(settings.ignoreCascades()));
            } catch (SQLException e) {
                findings.add(privileges.explain(e, "SELECT", table.quoted()));
            }
        }
        return findings;
    }

    private static List<Finding> filters(DatabaseServer server, Rules rules, Source source) throws SQLException {
        Set<String> schemas = new TreeSet<>(Set.of(source.url().schema()));
        rules.tables().forEach(table -> schemas.add(table.schema()));
        List<Finding> findings = new ArrayList<>();
        for (String schema : schemas) {
            if (!server.logs(schema)) {
                findings.add(new Finding(
                        "the binlog leaves out the schema " + schema,
                        "remove binlog-do-db and binlog-ignore-db from my.cnf, and restart the server"));
            }
        }
        return findings;
    }
}
