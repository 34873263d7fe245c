package io.loligo.runner.store;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.commons.text.StringSubstitutor;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jdbi.v3.core.argument.AbstractArgumentFactory;
import org.jdbi.v3.core.argument.Argument;
import org.jdbi.v3.core.config.ConfigRegistry;
import org.jdbi.v3.core.statement.SqlParser;
import org.jspecify.annotations.Nullable;

/**
 * One database connection, which reconnects when it is lost. A transaction may therefore run twice, but it takes effect
 * only once.
 */
final class Database implements AutoCloseable {
    private static final Duration USUAL_TIMEOUT = Duration.ofSeconds(30);

    /** The parser remembers each statement that it has parsed, so all connections share it. */
    private static final SqlParser PARSER = new Placeholders();

    final Backend backend;

    /** The host and home directory of this process, which tell other hosts where its archive is. */
    final String place;

    final ShutdownLimit shutdownLimit;

    volatile Duration retryTimeout;

    private final ReentrantLock connectionLock = new ReentrantLock(true);
    private final String session = UUID.randomUUID().toString();
    private final Map<String, String> translated = new ConcurrentHashMap<>();
    private @Nullable Handle handle;

    interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    /**
     * Connects, and retries for up to {@code firstTimeout}. With zero, an unreachable server is an error at once,
     * since its address may be wrong.
     */
    Database(Backend backend, String place, Duration firstTimeout, ShutdownLimit shutdownLimit) {
        this.backend = backend;
        this.place = place;
        this.shutdownLimit = shutdownLimit;
        this.retryTimeout = firstTimeout;
        read(sql -> true);
        this.retryTimeout = Collections.max(List.of(firstTimeout, USUAL_TIMEOUT));
    }

    private Handle open() throws SQLException, IOException {
        Handle opened = Jdbi.open(backend.connect());
        opened.setSqlParser(PARSER);
        opened.setTemplateEngine((template, context) -> translate(template));
        // PostgreSQL's text cannot hold a NUL, which a command's output may.
        opened.registerArgument(new AbstractArgumentFactory<String>(Types.VARCHAR) {
            @Override
            protected Argument build(String text, ConfigRegistry config) {
                return (position, statement, context) -> statement.setString(position, text.replace('\0', '\uFFFD'));
            }
        });
        return opened;
    }

    String translate(String sql) {
        return sql.contains("${")
                ? translated.computeIfAbsent(sql, any -> StringSubstitutor.replace(sql, backend.dialect()))
                : sql;
    }

    <T> List<T> rows(String query, Row<T> reader, Object... arguments) {
        return read(sql -> sql.select(query, arguments)
                .map((row, context) -> reader.read(row))
                .list());
    }

    /** Runs a query, and maps each column to the record component of the same name. */
    <T extends Record> List<T> records(Class<T> type, String query, Object... arguments) {
        return read(sql -> sql.select(query, arguments)
                .map(new RecordMapper<>(type, query))
                .list());
    }

    /** Runs a query that selects one column. */
    <T> List<T> list(Class<T> type, String query, Object... arguments) {
        return read(sql -> sql.select(query, arguments).mapTo(type).list());
    }

    /** Wakes the workers when the current transaction commits. Call this inside a transaction. */
    void announce() {
        list(String.class, "${announce}");
    }

    void write(Consumer<Handle> change) {
        change(sql -> {
            change.accept(sql);
            return true;
        });
    }

    /**
     * Runs the change in one transaction. On a server the transaction also writes a unique mark, so that a retry after
     * a lost connection can tell whether the first try was committed.
     */
    <T> T change(Function<Handle, T> change) {
        if (connectionLock.isHeldByCurrentThread() || !backend.isRemote()) {
            return read(sql -> sql.inTransaction(change::apply));
        }
        String mark = UUID.randomUUID().toString();
        String writer = session + " " + Thread.currentThread().getId();
        AtomicReference<T> result = new AtomicReference<>();
        return read(open -> open.inTransaction(sql -> {
            // This insert waits for the lost transaction, if the server is still running it.
            if (sql.execute(
                            "INSERT INTO commits VALUES (?, ?, ${now}) ON CONFLICT (writer) DO UPDATE SET mark = excluded.mark, at = excluded.at"
                                    + " WHERE commits.mark <> excluded.mark",
                            writer,
                            mark)
                    == 1) {
                result.set(change.apply(sql));
            }
            return requireNonNull(result.get());
        }));
    }

    <T> T read(Function<Handle, T> query) {
        if (connectionLock.isHeldByCurrentThread()) {
            return query.apply(requireNonNull(handle));
        }
        Deadline deadline = Deadline.after(retryTimeout);
        // An interrupted thread only needs to record how its job ended.
        Deadline last = Deadline.after(ShutdownLimit.LENGTH);
        try (ReportedWait wait = ReportedWait.start("the store " + backend.name())) {
            while (true) {
                connectionLock.lock();
                try {
                    handle = handle == null ? open() : handle;
                    T result = query.apply(handle);
                    shutdownLimit.noteSuccess();
                    return result;
                } catch (JdbiException | SQLException | IOException e) {
                    boolean isTransient = Throwables.getCausalChain(e).stream()
                            .anyMatch(cause -> cause instanceof SQLException failure && backend.isPassing(failure));
                    if (isTransient) {
                        wait.saw(Words.cause(Throwables.getRootCause(e)));
                        drop();
                    }
                    if (!isTransient
                            || !shutdownLimit.allowsRetry()
                            || deadline.passed()
                            || (Thread.currentThread().isInterrupted() && last.passed())) {
                        throw unusable(e);
                    }
                } finally {
                    connectionLock.unlock();
                }
                // The Retries class is not used because an interrupt ends it, and an interrupted thread must still
                // store its job's verdict.
                Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(250));
            }
        }
    }

    private void drop() {
        try {
            if (handle != null) {
                handle.close();
            }
        } catch (JdbiException e) {
            // The connection was already broken.
        }
        handle = null;
    }

    private UnavailableException unusable(Exception failure) {
        Throwable cause = failure instanceof JdbiException && failure.getCause() != null ? failure.getCause() : failure;
        return new UnavailableException(
                "Cannot use the store " + backend.name() + ": "
                        + Words.cause(cause).replaceAll("\\.$", "") + ". Fix that, or point "
                        + (backend.isRemote() ? "LOLIGO_STORE" : "LOLIGO_HOME") + " elsewhere.",
                failure);
    }

    @Override
    public void close() {
        connectionLock.lock();
        try {
            drop();
        } finally {
            connectionLock.unlock();
        }
    }
}
