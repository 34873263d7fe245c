package io.loligo.runner.store;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Reads columns that may be null. */
final class Columns {
    private static final ObjectReader TEXTS = new ObjectMapper().readerForListOf(String.class);

    private Columns() {}

    static Optional<Long> number(ResultSet row, String column) throws SQLException {
        long value = row.getLong(column);
        return row.wasNull() ? Optional.empty() : Optional.of(value);
    }

    static Optional<Instant> time(ResultSet row, String column) throws SQLException {
        return number(row, column).map(Instant::ofEpochMilli);
    }

    static Optional<String> text(ResultSet row, String column) throws SQLException {
        return Optional.ofNullable(row.getString(column));
    }

    /** From a JSON array. */
    static List<String> texts(ResultSet row, String column) throws SQLException {
        try {
            return TEXTS.readValue(row.getString(column));
        } catch (IOException e) {
            throw new SQLException(column + " is damaged", e);
        }
    }
}
