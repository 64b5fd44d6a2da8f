package dev.lookaside.router.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Where the config comes from: {@code file:PATH}, or the JSON itself. */
public record ConfigSource(String argument) {
    private static final String FILE = "file:";
    private static final int MAX_BYTES = 64 << 20;

    public boolean isFile() {
        return argument.startsWith(FILE);
    }

    /** What messages call the config. */
    public String name() {
        return isFile() ? argument.substring(FILE.length()) : "--config";
    }

    /** The config's text as it is now. */
    public String read() {
        if (isFile()) {
            return readFile(Path.of(name()));
        }
        if (!argument.contains("{")) {
            throw new ConfigException("--config: expected file:PATH or a JSON object; try --config file:" + argument);
        }
        return argument;
    }

    static String readFile(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new ConfigException(file + ": the file is larger than 64 MB");
            }
            String text = new String(bytes, charset(bytes));
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (NoSuchFileException e) {
            throw new ConfigException(file + ": no such file");
        } catch (AccessDeniedException e) {
            throw new ConfigException(file + ": no permission to read the file");
        } catch (IOException e) {
            throw new ConfigException(file + ": cannot be read: " + e.getMessage());
        }
    }

    /** A config starts with a byte-order mark or an ASCII character, and either gives UTF-16 away. */
    private static Charset charset(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        if (bytes[0] == 0 || bytes[0] == (byte) 0xFE) {
            return StandardCharsets.UTF_16BE;
        }
        return bytes[1] == 0 || bytes[0] == (byte) 0xFF ? StandardCharsets.UTF_16LE : UTF_8;
    }
}
