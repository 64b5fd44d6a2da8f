package dev.lookaside.router.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Runs each fuzz target on its seeds and on seeded changes of them. {@code bin/fuzz} runs them under Jazzer. */
class FuzzersTest {
    private interface Target {
        void run(byte[] input) throws IOException;
    }

    @Test
    void requests() throws IOException {
        shake("request", RequestFuzzer::fuzzerTestOneInput, RequestFuzzer.seeds(), 3000);
    }

    @Test
    void replies() throws IOException {
        shake("reply", ReplyFuzzer::fuzzerTestOneInput, ReplyFuzzer.seeds(), 3000);
    }

    @Test
    void spool() throws IOException {
        shake("spool", SpoolFuzzer::fuzzerTestOneInput, SpoolFuzzer.seeds(), 200);
    }

    /** Also leaves the seeds where {@code bin/fuzz} starts from. */
    private static void shake(String name, Target target, List<byte[]> seeds, int rounds) throws IOException {
        Path corpus = Files.createDirectories(Path.of("target", "fuzz", name));
        for (byte[] seed : seeds) {
            Files.write(corpus.resolve("seed" + seeds.indexOf(seed)), seed);
            target.run(seed);
        }
        Random random = new Random(1);
        for (int round = 0; round < rounds; round++) {
            byte[] input = seeds.get(round % seeds.size()).clone();
            for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
                input[random.nextInt(input.length)] = input[random.nextInt(input.length)];
            }
            target.run(Arrays.copyOf(input, input.length - random.nextInt(3)));
        }
    }
}
