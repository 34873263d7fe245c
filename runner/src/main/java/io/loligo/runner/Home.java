package io.loligo.runner;

import io.loligo.facets.Environment;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The directory that holds the store, the archive and Loligo's own key. */
public record Home(Path directory) {
    public static Home of(Environment environment) {
        Path state = environment
                .get("XDG_STATE_HOME")
                .map(Path::of)
                .orElse(environment.home().resolve(".local/state"));
        return new Home(environment
                .get("LOLIGO_HOME")
                .map(Path::of)
                .orElse(state.resolve("loligo"))
                .toAbsolutePath()
                .normalize());
    }

    public Path store() {
        return directory.resolve("store.db");
    }

    public Path archive() {
        return directory.resolve("archive");
    }

    public Path repositories() {
        return directory.resolve("git");
    }

    public Path downloads() {
        return directory.resolve("downloads");
    }

    public Path key() {
        return directory.resolve("keys/id_ed25519");
    }

    /** Returns the token that grants access to a page that does not listen on loopback. It is created on first use. */
    public String pageToken() {
        return secret("page-token");
    }

    /** Returns the key that encrypts the passwords in stored configs. It is created on first use. */
    public String configKey() {
        return secret("config-key");
    }

    private String secret(String name) {
        Path file = directory.resolve("keys").resolve(name);
        try {
            if (!Files.exists(file)) {
                PrivateFiles.writeOnce(file, PrivateFiles.newSecret());
            }
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    /** Returns the exception to throw when a file in this directory cannot be written. */
    public UnavailableException unusable(IOException cause) {
        return new UnavailableException(
                "Cannot write in " + directory + ": " + Words.cause(cause)
                        + ". Fix that, or point LOLIGO_HOME elsewhere.",
                cause);
    }
}
