package io.loligo.runner.store;

import io.loligo.provisioner.waiting.Background;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.sqlite.Function;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.jdbc4.JDBC4PreparedStatement;

/** The real store's SQL on SQLite in memory, with a manual clock. Its connections can be made to fail between transactions. */
public final class MemoryDatabase implements AutoCloseable {
    /** An empty store. Copying it is far quicker than migrating each new database. */
    private static final byte[] MIGRATED = migrated();

    private final SQLiteConnection connection;
    private final Map<String, PreparedStatement> closedStatements = new HashMap<>();
    private final Map<String, String> dialect = new HashMap<>(new Sqlite(Path.of("")).dialect());

    /** Runs before each use that is not inside a transaction. */
    public interface Gate {
        void pass(boolean writes) throws SQLException;
    }

    /** Returns the bytes of an SQLite file that holds an empty store. */
    public static byte[] emptyStore() {
        return MIGRATED.clone();
    }

    private static byte[] migrated() {
        try (MemoryDatabase empty = new MemoryDatabase(InstantSource.system(), Optional.empty())) {
            empty.connect("", writes -> {});
            return empty.connection.serialize("main");
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    public MemoryDatabase(InstantSource clock) throws SQLException {
        this(clock, Optional.of(MIGRATED));
    }

    private MemoryDatabase(InstantSource clock, Optional<byte[]> content) throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.enforceForeignKeys(true);
        config.setGetGeneratedKeys(false);
        connection = (SQLiteConnection) config.createConnection("jdbc:sqlite::memory:");
        if (content.isPresent()) {
            connection.deserialize("main", content.get());
        }
        Function.create(connection, "manual_now", new Function() {
            @Override
            protected void xFunc() throws SQLException {
                result(clock.millis());
            }
        });
        dialect.put("now", "manual_now()");
    }

    /** As one process on the given host sees it. */
    public Store connect(String place, Gate gate) {
        return new Store(new Link(guarded(gate), dialect), place, Duration.ZERO);
    }

    private Connection guarded(Gate gate) {
        return (Connection) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Connection.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("close")) {
                        return null;
                    }
                    boolean begins = method.getName().equals("setAutoCommit") && arguments[0].equals(false);
                    if ((begins || method.getName().equals("prepareStatement")) && connection.getAutoCommit()) {
                        gate.pass(begins || !arguments[0].toString().startsWith("SELECT"));
                    }
                    if (method.getName().equals("prepareStatement")) {
                        return prepared(arguments[0].toString());
                    }
                    try {
                        return method.invoke(connection, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }

    /** Reuses a closed statement with the same text, because compiling SQL would be a quarter of the simulation's time. */
    private PreparedStatement prepared(String sql) throws SQLException {
        PreparedStatement earlier = closedStatements.remove(sql);
        return earlier != null
                ? earlier
                : new JDBC4PreparedStatement(connection, sql) {
                    @Override
                    public void close() throws SQLException {
                        rs.close();
                        clearBatch();
                        clearParameters();
                        closedStatements.put(sql, this);
                    }
                };
    }

    private record Link(Connection connect, Map<String, String> dialect) implements Backend {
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
            return "in memory";
        }

        @Override
        public Optional<Background> listen(Runnable news) {
            return Optional.empty();
        }
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
