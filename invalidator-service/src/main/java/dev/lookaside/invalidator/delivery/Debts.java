package dev.lookaside.invalidator.delivery;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The prefixes that one cluster has yet to sweep, oldest first. Thread-safe. */
final class Debts {
    /** A sweep pays only the debt that it began with, because it may have passed a key that went stale later. */
    record Debt(String prefix, long number) {}

    private final Map<String, Debt> debts = new LinkedHashMap<>();
    private long count;

    synchronized void add(Collection<String> prefixes) {
        for (String prefix : prefixes) {
            String widest = debts.keySet().stream()
                    .filter(prefix::startsWith)
                    .findFirst()
                    .orElse(prefix);
            debts.keySet().removeIf(other -> other.startsWith(widest) && !other.equals(widest));
            debts.put(widest, new Debt(widest, ++count));
        }
        notifyAll();
    }

    /** Waits for a debt, which stays on the list until it is paid. */
    synchronized Debt next() throws InterruptedException {
        while (debts.isEmpty()) {
            wait();
        }
        Debt oldest = debts.values().iterator().next();
        // It goes to the back, so that a prefix that is owed again and again cannot starve the others.
        debts.remove(oldest.prefix());
        debts.put(oldest.prefix(), oldest);
        return oldest;
    }

    synchronized void paid(Debt debt) {
        debts.remove(debt.prefix(), debt);
    }

    synchronized List<String> prefixes() {
        return debts.keySet().stream().sorted().toList();
    }
}
