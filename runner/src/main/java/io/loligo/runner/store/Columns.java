package io.loligo.runner.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads columns that may be null. */
final class Columns {
    /**
     * A streaming parser is used because an ObjectMapper would add a tenth of a second to every command that opens the
     * store.
     */
    private static final JsonFactory JSON = new JsonFactory();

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

    /** Reads a column that holds a JSON array of strings. */
    static List<String> texts(ResultSet row, String column) throws SQLException {
        try (JsonParser parser = JSON.createParser(row.getString(column))) {
            List<String> texts = new ArrayList<>();
            boolean isArray = parser.nextToken() == JsonToken.START_ARRAY;
            while (isArray && parser.nextToken().isScalarValue()) {
                texts.add(parser.getText());
            }
            if (parser.currentToken() != JsonToken.END_ARRAY) {
                throw new IOException("it is not a JSON array of strings");
            }
            return texts;
        } catch (IOException e) {
            throw new SQLException(column + " is damaged", e);
        }
    }
}
