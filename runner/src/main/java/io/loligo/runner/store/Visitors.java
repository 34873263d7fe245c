package io.loligo.runner.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.loligo.provisioner.system.PrivateFiles;
import java.net.URI;
import java.util.Optional;

/** What the pages of a shared lab need: people's tokens, and where each host's archive is served. */
public final class Visitors {
    private final Database database;

    Visitors(Database database) {
        this.database = database;
    }

    public record Peer(URI url, String token) {
        @Override
        public String toString() {
            return url.toString();
        }
    }

    /** It replaces the owner's earlier one. Only its digest is kept. */
    public String newToken(String owner) {
        String token = PrivateFiles.newSecret();
        database.write(sql -> {
            revoke(owner);
            sql.execute("INSERT INTO tokens VALUES (?, ?)", digest(token), owner);
        });
        return token;
    }

    public void revoke(String owner) {
        database.write(sql -> sql.execute("DELETE FROM tokens WHERE owner = ?", owner));
    }

    public Optional<String> ownerOf(String token) {
        return database.list(String.class, "SELECT owner FROM tokens WHERE digest = ?", digest(token)).stream()
                .findFirst();
    }

    private static String digest(String token) {
        return Hashing.sha256().hashString(token, UTF_8).toString();
    }

    /** Says where this home's archive is served. With SQLite there is no other host to tell. */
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
        return database
                .rows(
                        "SELECT url, token FROM peers WHERE place = ?",
                        row -> new Peer(URI.create(row.getString(1)), row.getString(2)),
                        place)
                .stream()
                .findFirst();
    }
}
