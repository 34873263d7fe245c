package io.loligo.runner.store;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class SqliteTest extends StoreContract {
    @TempDir
    Path directory;

    @Override
    Store open() {
        return new Store(directory.resolve("store.db"));
    }
}
