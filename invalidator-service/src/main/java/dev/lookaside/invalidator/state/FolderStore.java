package dev.lookaside.invalidator.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.lookaside.invalidator.config.StartupException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;

/** The state folder, with one file for each source. */
public final class FolderStore implements StateStore {
    private final Path folder;

    public FolderStore(Path folder) {
        this.folder = folder;
        try {
            Files.createDirectories(folder);
            Files.delete(Files.createTempFile(folder, "probe", ""));
        } catch (IOException e) {
            throw new StartupException("invalidator.state-dir: cannot write to the folder " + folder.toAbsolutePath());
        }
    }

    @Override
    public Optional<String> load(String source) throws IOException {
        try {
            return Optional.of(new String(Files.readAllBytes(fileOf(source)), UTF_8));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    @Override
    public void save(String source, String document) throws IOException {
        Path draft = folder.resolve(source + ".draft");
        Files.writeString(draft, document, CREATE, WRITE, TRUNCATE_EXISTING, SYNC);
        Files.move(draft, fileOf(source), StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel entries = FileChannel.open(folder, READ)) {
            entries.force(true);
        }
    }

    private Path fileOf(String source) {
        return folder.resolve(source + ".checkpoint.json");
    }

    @Override
    public void close() {}
}
