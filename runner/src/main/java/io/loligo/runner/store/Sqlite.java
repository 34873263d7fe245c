package io.loligo.runner.store;

import static java.util.Objects.requireNonNull;

import io.loligo.provisioner.system.PrivateFiles;
import io.loligo.provisioner.waiting.Background;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.sqlite.SQLiteConfig;

/**
 * The SQLite backend, a file that other processes on this host use too. A transaction locks the whole file, so row
 * locks are not needed.
 */
record Sqlite(Path file) implements Backend {
    private static final Duration BUSY_TIMEOUT = Duration.ofSeconds(30);

    static {
        SqliteLibrary.preferUnpackedCopy();
    }

    /**
     * Connects while holding a lock file, since SQLite does not wait for its own lock when it switches a new file to a
     * write-ahead log.
     */
    @Override
    public Connection connect() throws SQLException, IOException {
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout((int) BUSY_TIMEOUT.toMillis());
        config.enforceForeignKeys(true);
        config.setSynchronous(SQLiteConfig.SynchronousMode.NORMAL);
        // A transaction that starts as a reader cannot wait for the lock when it comes to write.
        config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
        config.setJournalMode(SQLiteConfig.JournalMode.WAL);
        PrivateFiles.directory(requireNonNull(file.toAbsolutePath().getParent()));
        synchronized (Sqlite.class) {
            try (FileChannel guard = FileChannel.open(
                            Path.of(file + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                    FileLock lock = guard.lock()) {
                // SQLite gives its write-ahead log the same permissions as this file.
                PrivateFiles.create(file);
                return config.createConnection("jdbc:sqlite:" + file.toUri());
            }
        }
    }

    @Override
    public Map<String, String> dialect() {
        return Map.of(
                "now",
                "CAST(unixepoch('subsec') * 1000 AS INTEGER)",
                "started",
                "0",
                "serial",
                "INTEGER PRIMARY KEY",
                "hash",
                "",
                "lock",
                "",
                "lock_or_skip",
                "",
                "pin",
                "",
                "announce",
                "SELECT 1",
                "alone",
                "SELECT 1");
    }

    @Override
    public boolean isPassing(SQLException failure) {
        return false;
    }

    @Override
    public boolean isRemote() {
        return false;
    }

    @Override
    public String name() {
        return file.toString();
    }

    @Override
    public Optional<Background> listen(Runnable onChange) {
        return Optional.empty();
    }
}
