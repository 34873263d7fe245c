package io.loligo.runner.store;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.function.IntFunction;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;

/** Inserts many rows, straight through JDBC, since Jdbi's binding costs more than the insert. */
final class Batches {
    private static final int SIZE = 2000;

    private Batches() {}

    static void insert(Handle sql, String insert, int count, IntFunction<List<Object>> rows) {
        try (PreparedStatement statement = sql.getConnection().prepareStatement(insert)) {
            for (int index = 0; index < count; index++) {
                int position = 1;
                for (Object value : rows.apply(index)) {
                    statement.setObject(
                            position++, value instanceof String text ? text.replace('\0', '\uFFFD') : value);
                }
                statement.addBatch();
                if (index % SIZE == SIZE - 1 || index == count - 1) {
                    statement.executeBatch();
                }
            }
        } catch (SQLException e) {
            throw new UnableToExecuteStatementException(e, null);
        }
    }
}
