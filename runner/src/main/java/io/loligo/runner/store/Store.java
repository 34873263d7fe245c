package io.loligo.runner.store;

import java.nio.file.Path;

/** What is known about runs, for this process and every other that has the same home. */
public final class Store implements AutoCloseable {
    private final Database database;

    /** Opens it, and makes or migrates it if need be. */
    public Store(Path file) {
        this.database = new Database(file);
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

    public StoredMachines machines() {
        return new StoredMachines(database);
    }

    @Override
    public void close() {
        database.close();
    }
}
