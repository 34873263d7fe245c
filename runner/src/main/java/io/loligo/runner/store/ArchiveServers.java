package io.loligo.runner.store;

import java.net.URI;
import java.util.Optional;

/** Where each host of a shared lab serves its archive. */
public final class ArchiveServers {
    private final Database database;

    ArchiveServers(Database database) {
        this.database = database;
    }

    public record Peer(URI url, String token) {
        @Override
        public String toString() {
            return url.toString();
        }
    }

    /** Records where this home's archive is served. Does nothing with SQLite, since no other host reads that store. */
    public void announce(Peer peer) {
        if (database.backend.isRemote()) {
            database.write(sql -> sql.execute(
                    "INSERT INTO peers VALUES (?, ?, ?) ON CONFLICT (place) DO UPDATE SET url = excluded.url, token = excluded.token",
                    database.place,
                    peer.url.toString(),
                    peer.token));
        }
    }

    public Optional<Peer> at(String place) {
        return database.records(Peer.class, "SELECT url, token FROM peers WHERE place = ?", place).stream()
                .findFirst();
    }
}
