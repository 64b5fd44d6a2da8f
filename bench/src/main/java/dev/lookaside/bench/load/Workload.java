package dev.lookaside.bench.load;

import java.util.Locale;

/** A shape of traffic. In each, keys are chosen evenly and one request in 30 is a set. */
public enum Workload {
    SINGLE(64, 1, 1, Dataset.SMALL),
    PIPELINE(16, 32, 1, Dataset.SMALL),
    MULTIGET(32, 1, 24, Dataset.SMALL),
    LARGE(32, 1, 1, Dataset.LARGE);

    static final int REQUESTS_PER_SET = 30;

    final int connections;
    final int depth;
    final int keysPerGet;
    final Dataset dataset;

    Workload(int connections, int depth, int keysPerGet, Dataset dataset) {
        this.connections = connections;
        this.depth = depth;
        this.keysPerGet = keysPerGet;
        this.dataset = dataset;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The two sets of keys do not overlap, so that one cache can hold both. */
    enum Dataset {
        SMALL(0, 50_000, 100),
        LARGE(1_000_000, 2_000, 32 * 1024);

        final int firstId;
        final int keys;
        final int valueBytes;

        Dataset(int firstId, int keys, int valueBytes) {
            this.firstId = firstId;
            this.keys = keys;
            this.valueBytes = valueBytes;
        }
    }
}
