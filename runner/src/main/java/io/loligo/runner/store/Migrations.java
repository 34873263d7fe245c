package io.loligo.runner.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.loligo.provisioner.UnavailableException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.sql.Statement;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;

/** Brings a store to this version's format. */
final class Migrations {
    /**
     * The current schema version. Raise it with each new {@code migration-N.sql}, and never change a released
     * migration.
     */
    static final int VERSION = 2;

    private Migrations() {}

    static void apply(Database database) {
        database.read(open -> open.inTransaction(sql -> {
            database.list(String.class, "${alone}");
            sql.execute("CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)");
            int found = database.list(Integer.class, "SELECT COALESCE(MAX(version), 0) FROM migrations")
                    .get(0);
            if (found > VERSION) {
                throw new UnavailableException("The store " + database.backend.name() + " has format " + found
                        + ", and this Loligo knows only up to " + VERSION + ". Upgrade Loligo.");
            }
            for (int version = found + 1; version <= VERSION; version++) {
                execute(sql, database.translate(script(version)));
                sql.execute("INSERT INTO migrations VALUES (?)", version);
            }
            return true;
        }));
    }

    /** Both drivers take several statements at once. Jdbi would split the script first, which takes longer than running it. */
    private static void execute(Handle sql, String script) {
        try (Statement statement = sql.getConnection().createStatement()) {
            statement.executeUpdate(script);
        } catch (SQLException e) {
            throw new UnableToExecuteStatementException(e, null);
        }
    }

    private static String script(int version) {
        try (InputStream script =
                requireNonNull(Migrations.class.getResourceAsStream("migration-" + version + ".sql"))) {
            return new String(script.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
