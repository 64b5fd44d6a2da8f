package dev.lookaside.demo.live;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/** The servers named in a file, which may change or appear while the frontend runs. */
public final class Topology {
    private static final Logger LOG = LoggerFactory.getLogger(Topology.class);

    private final @Nullable Path file;
    private List<Member> lastGood = List.of();
    private boolean complained;

    public Topology(@Nullable Path file) {
        this.file = file;
    }

    /** Reads the file, so it blocks. While the file is unreadable, the last good list stands. */
    public synchronized List<Member> members() {
        if (file != null) {
            try {
                lastGood = List.of(JsonMapper.shared().readValue(file, Member[].class));
                complained = false;
            } catch (JacksonException e) {
                if (!complained) {
                    LOG.warn("Cannot read the topology in {}: {}", file, e.getOriginalMessage());
                }
                complained = true;
            }
        }
        return lastGood;
    }

    public List<Member> all(String kind) {
        return members().stream().filter(member -> member.is(kind)).toList();
    }
}
