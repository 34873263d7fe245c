package io.loligo.runner.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.loligo.facets.Words;
import io.loligo.provisioner.PrivateFiles;
import io.loligo.provisioner.UnavailableException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.sqlite.SQLiteConfig;

/** The connection to the SQLite file, which other processes use too, and its migrations. */
final class Database implements AutoCloseable {
    /** Raise it with each new {@code migration-N.sql}. A migration that has been released never changes. */
    static final int VERSION = 1;

    private static final Duration BUSY_TIMEOUT = Duration.ofSeconds(30);

    private final Path file;
    private final Handle handle;

    Database(Path file) {
        this.file = file;
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout((int) BUSY_TIMEOUT.toMillis());
        config.enforceForeignKeys(true);
        config.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
        // A transaction that starts as a reader cannot wait for the lock when it comes to write.
        config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
        try {
            PrivateFiles.directory(requireNonNull(file.toAbsolutePath().getParent()));
            this.handle = Jdbi.open(connect(config));
        } catch (SQLException | IOException e) {
            throw unusable(e);
        }
        try {
            migrate();
        } catch (UnavailableException e) {
            handle.close();
            throw e;
        }
    }

    /** Under a lock of our own, since SQLite does not wait for its one when a new file changes to a write-ahead log. */
    private Connection connect(SQLiteConfig config) throws SQLException, IOException {
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        synchronized (Database.class) {
            try (FileChannel guard = FileChannel.open(
                            Path.of(file + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                    FileLock lock = guard.lock()) {
                return config.createConnection("jdbc:sqlite:" + file.toUri());
            }
        }
    }

    synchronized <T> T read(Function<Handle, T> query) {
        try {
            return query.apply(handle);
        } catch (JdbiException e) {
            throw unusable(e);
        }
    }

    interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    <T> List<T> rows(String query, Row<T> reader, Object... arguments) {
        return read(sql -> sql.select(query, arguments)
                .map((row, context) -> reader.read(row))
                .list());
    }

    /** Of one column. */
    <T> List<T> list(Class<T> type, String query, Object... arguments) {
        return read(sql -> sql.select(query, arguments).mapTo(type).list());
    }

    /** In one transaction. */
    void write(Consumer<Handle> change) {
        read(open -> open.inTransaction(transaction -> {
            change.accept(transaction);
            return true;
        }));
    }

    private void migrate() {
        write(sql -> {
            sql.execute("CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)");
            int found = sql.createQuery("SELECT COALESCE(MAX(version), 0) FROM migrations")
                    .mapTo(Integer.class)
                    .one();
            if (found > VERSION) {
                throw new UnavailableException("The store " + file + " has format " + found
                        + ", and this Loligo knows only up to " + VERSION + ". Upgrade Loligo.");
            }
            for (int version = found + 1; version <= VERSION; version++) {
                sql.createScript(migration(version)).executeAsSeparateStatements();
                sql.execute("INSERT INTO migrations VALUES (?)", version);
            }
        });
    }

    private static String migration(int version) {
        try (InputStream script = requireNonNull(Database.class.getResourceAsStream("migration-" + version + ".sql"))) {
            return new String(script.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private UnavailableException unusable(Exception failure) {
        Throwable cause = failure instanceof JdbiException && failure.getCause() != null ? failure.getCause() : failure;
        return new UnavailableException(
                "Cannot use the store " + file + ": " + Words.cause(cause)
                        + ". Mend that, or point LOLIGO_HOME elsewhere.",
                failure);
    }

    @Override
    public synchronized void close() {
        handle.close();
    }
}
