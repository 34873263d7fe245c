package io.loligo.runner.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Environment;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Background;
import io.loligo.runner.Home;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** What is known about runs and the lab, for this process and every other that has the same database. */
public final class Store implements AutoCloseable {
    final Database database;

    /** Opens an SQLite file, and makes or migrates it if need be. */
    public Store(Path file) {
        this(new Sqlite(file), "", Duration.ZERO);
    }

    /** Likewise for PostgreSQL. The home is where this process keeps its archive. */
    public Store(String url, Home home) {
        this(url, home, Duration.ZERO);
    }

    /** Waits this long for a server that is away, now and in each later use. */
    public Store(String url, Home home, Duration patience) {
        this(new Postgres(url), Environment.hostName() + ":" + home.directory(), patience);
    }

    Store(Backend backend, String place, Duration patience) {
        this.database = new Database(backend, place, patience);
        try {
            Migrations.apply(database);
        } catch (UnavailableException e) {
            database.close();
            throw e;
        }
    }

    /** With a connection of its own, for work that must not wait behind other work. Each use waits this long for a server that is away. */
    public Store another(Duration patience) {
        return new Store(database.backend, database.place, database.patience).withPatience(patience);
    }

    public Store another() {
        return another(database.patience);
    }

    /** Sets how long each use waits for a server that is away. */
    @CanIgnoreReturnValue
    public Store withPatience(Duration patience) {
        database.patience = patience;
        return this;
    }

    /** Hears when the queue has changed or a machine is free. Empty for SQLite, where that has to be polled for. */
    public Optional<Background> listen(Runnable news) {
        return database.backend.listen(news);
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
