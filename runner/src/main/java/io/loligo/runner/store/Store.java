package io.loligo.runner.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Environment;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.Home;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** The database of runs and of the lab, which this process may share with others. */
public final class Store implements AutoCloseable {
    final Database database;

    /** Opens an SQLite file, and creates or migrates it if needed. */
    public Store(Path file) {
        this(new Sqlite(file), "", Duration.ZERO);
    }

    /** Opens a PostgreSQL database, and migrates it if needed. The home is where this process keeps its archive. */
    public Store(String url, Home home) {
        this(url, home, Duration.ZERO);
    }

    /**
     * Opens a PostgreSQL database, and retries an unreachable server for {@code retryTimeout}. Later calls retry for at
     * least as long.
     */
    public Store(String url, Home home, Duration retryTimeout) {
        this(new Postgres(url), Environment.hostName() + ":" + home.directory(), retryTimeout);
    }

    Store(Backend backend, String place, Duration retryTimeout) {
        this(new Database(backend, place, retryTimeout, new ShutdownLimit()));
    }

    private Store(Database database) {
        this.database = database;
        try {
            Migrations.apply(database);
        } catch (UnavailableException e) {
            database.close();
            throw e;
        }
    }

    /**
     * Opens a second connection, for work that must not wait behind other work. Each of its calls retries an
     * unreachable server for {@code retryTimeout}.
     */
    public Store another(Duration retryTimeout) {
        return new Store(new Database(database.backend, database.place, database.retryTimeout, database.shutdownLimit))
                .withTimeout(retryTimeout);
    }

    public Store another() {
        return another(database.retryTimeout);
    }

    /** Sets how long each call retries an unreachable server. */
    @CanIgnoreReturnValue
    public Store withTimeout(Duration retryTimeout) {
        database.retryTimeout = retryTimeout;
        return this;
    }

    /**
     * Cuts the wait for an unreachable server to a few seconds, because the process was asked to stop. This also
     * applies to calls that are already waiting, and to the connections from {@link #another}.
     */
    public void startShutdown() {
        database.shutdownLimit.startShutdown();
    }

    /**
     * Calls the listener when the queue changes or a machine is freed. Returns empty for SQLite, where the caller must
     * poll.
     */
    public Optional<Background> listen(Runnable onChange) {
        return database.backend.listen(onChange);
    }

    /** Whether {@link #listen} works. */
    public boolean announcesChanges() {
        return database.backend.isRemote();
    }

    public Journal journal() {
        return new Journal(database);
    }

    public Runs runs() {
        return new Runs(database);
    }

    public Jobs jobs() {
        return new Jobs(database);
    }

    public Kills kills() {
        return new Kills(database);
    }

    public Uploads uploads() {
        return new Uploads(database);
    }

    public Imports imports() {
        return new Imports(database);
    }

    public Investigations investigations() {
        return new Investigations(database);
    }

    public Pauses pauses() {
        return new Pauses(database);
    }

    public MachineCosts costs() {
        return new MachineCosts(database);
    }

    public StoredMachines machines() {
        return new StoredMachines(database);
    }

    public Hosts hosts() {
        return new Hosts(database);
    }

    public JobQueue queue() {
        return new JobQueue(database);
    }

    public Claims claims() {
        return new Claims(database);
    }

    public LostAttempts lostAttempts() {
        return new LostAttempts(database);
    }

    public WorkerClouds workerClouds() {
        return new WorkerClouds(database);
    }

    public ProcessLeases leases() {
        return new ProcessLeases(database);
    }

    public AccessTokens accessTokens() {
        return new AccessTokens(database);
    }

    public ArchiveServers archiveServers() {
        return new ArchiveServers(database);
    }

    @Override
    public void close() {
        database.close();
    }
}
