package io.loligo.runner.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.loligo.provisioner.system.PrivateFiles;
import java.util.Optional;

/** The tokens with which people log in to the pages of a shared lab. Only their digests are stored. */
public final class AccessTokens {
    private final Database database;

    AccessTokens(Database database) {
        this.database = database;
    }

    /** Creates a token for the owner, and revokes the owner's earlier token. */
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
}
