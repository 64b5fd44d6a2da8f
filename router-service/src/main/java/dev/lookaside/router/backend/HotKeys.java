package dev.lookaside.router.backend;

import dev.lookaside.protocol.Key;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A pool's most requested keys, estimated from its latest samples. Thread-safe, and never waits. */
public final class HotKeys {
    private static final int MEAN_GAP = 64;
    private static final int SAMPLES = 1024;
    private static final int TOP = 10;
    private static final long MAX_AGE_NANOS = TimeUnit.MINUTES.toNanos(1);

    /**
     * A key, as text that is safe to print.
     *
     * @param share its part of the pool's requests, from 0 to 1
     */
    public record HotKey(String key, double share) {}

    private record Sample(Key key, long nanos) {}

    private final AtomicReferenceArray<Sample> ring = new AtomicReferenceArray<>(SAMPLES);
    private final AtomicInteger next = new AtomicInteger();

    /** How many requests until the next sample. Random, so that no rhythm in the traffic can hide a key. */
    static int nextGap() {
        return ThreadLocalRandom.current().nextInt(1, 2 * MEAN_GAP);
    }

    void sample(Key key) {
        ring.lazySet(Math.floorMod(next.getAndIncrement(), SAMPLES), new Sample(key, System.nanoTime()));
    }

    public List<HotKey> top() {
        long now = System.nanoTime();
        List<Key> recent = IntStream.range(0, SAMPLES)
                .mapToObj(ring::get)
                .filter(sample -> sample != null && now - sample.nanos < MAX_AGE_NANOS)
                .map(Sample::key)
                .toList();
        return recent.stream().collect(Collectors.groupingBy(key -> key, Collectors.counting())).entrySet().stream()
                .filter(counted -> counted.getValue() > 1)
                .map(counted -> new HotKey(counted.getKey().toString(), (double) counted.getValue() / recent.size()))
                .sorted(Comparator.comparingDouble(HotKey::share).reversed())
                .limit(TOP)
                .toList();
    }
}
