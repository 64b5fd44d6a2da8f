package dev.lookaside.invalidator.check;

/**
 * Something about a database that would leave keys stale.
 *
 * @param fix the SQL or the config line that puts it right
 * @param fatal false if it matters only to applications that use an optional feature
 */
public record Finding(String problem, String fix, boolean fatal) {
    Finding(String problem, String fix) {
        this(problem, fix, true);
    }

    @Override
    public String toString() {
        return (problem + ". Fix: " + fix).replaceAll("\\p{Cntrl}", "?");
    }
}
