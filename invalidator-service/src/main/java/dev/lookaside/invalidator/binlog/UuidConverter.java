package dev.lookaside.invalidator.binlog;

import io.debezium.spi.converter.CustomConverter;
import io.debezium.spi.converter.RelationalColumn;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Properties;
import java.util.UUID;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.jspecify.annotations.Nullable;

/** MariaDB logs a UUID without its trailing zero bytes, and Debezium's own conversion then shifts the others. */
public final class UuidConverter implements CustomConverter<SchemaBuilder, RelationalColumn> {
    private static final int UUID_BYTES = 16;

    @Override
    public void configure(Properties properties) {}

    @Override
    public void converterFor(RelationalColumn column, ConverterRegistration<SchemaBuilder> registration) {
        if (column.typeName().equalsIgnoreCase("UUID")) {
            registration.register(SchemaBuilder.string(), UuidConverter::convert);
        }
    }

    private static @Nullable Object convert(@Nullable Object logged) {
        if (!(logged instanceof byte[] bytes)) {
            return logged;
        }
        ByteBuffer halves = ByteBuffer.wrap(Arrays.copyOf(bytes, UUID_BYTES));
        return new UUID(halves.getLong(), halves.getLong()).toString();
    }
}
