package io.loligo.runner.remote.ssh;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.runner.remote.ssh.config.HostConfig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The keys that ssh would offer to a host: the user's files and the agent's. */
final class UserKeys {
    private static final List<String> USUAL_FILES = Stream.of("ed25519", "ecdsa", "rsa", "ed25519_sk", "ecdsa_sk")
            .map(type -> "~/.ssh/id_" + type)
            .toList();

    private final Environment environment;
    private final Identity.Passphrases passphrases;
    private final Map<Path, Optional<Credential>> byFile = new ConcurrentHashMap<>();

    UserKeys(Environment environment, Identity.Passphrases passphrases) {
        this.environment = environment;
        this.passphrases = passphrases;
    }

    Credential locked(Path file) {
        return new Credential.Locked(file, passphrases);
    }

    /** Returns the credentials for a host. Keys that need no passphrase come first. */
    List<Credential> of(HostConfig host) {
        List<String> named = host.all("identityfile");
        List<Path> files =
                (named.isEmpty() ? USUAL_FILES : named).stream().map(host::path).toList();
        List<Credential> credentials = new ArrayList<>();
        host.all("certificatefile").stream()
                .map(host::path)
                .filter(Files::isRegularFile)
                .map(Credential.Certificate::new)
                .forEach(credentials::add);
        files.stream()
                .flatMap(file -> byFile.computeIfAbsent(file, this::read).stream())
                .forEach(credentials::add);
        // A file may be only the public half of a key that the agent holds, as with a password manager or a token.
        List<String> preferred = files.stream()
                .flatMap(file -> Stream.of("", ".pub", "-cert.pub").map(suffix -> Path.of(file + suffix)))
                .flatMap(file -> Identity.publicKeyIn(file).stream())
                .map(HostTrust::plain)
                .toList();
        agent(host)
                .filter(Agent::holdsKeys)
                .ifPresent(socket -> credentials.add(
                        named.isEmpty() ? 0 : credentials.size(),
                        new Credential.InAgent(
                                socket, preferred, host.is("identitiesonly", "yes") && !preferred.isEmpty())));
        credentials.sort(Comparator.comparing(credential -> credential instanceof Credential.Locked));
        return credentials;
    }

    private Optional<Path> agent(HostConfig host) {
        String written = host.words("identityagent").stream().findFirst().orElse("SSH_AUTH_SOCK");
        if (written.matches("SSH_AUTH_SOCK|\\$\\w+")) {
            return environment.get(written.replace("$", "")).map(Path::of);
        }
        return Optional.of(written).filter(socket -> !socket.equals("none")).map(host::path);
    }

    /** As with ssh, a file that is missing or of an unknown kind is passed over. */
    private Optional<Credential> read(Path file) {
        try {
            return Optional.of(
                    Identity.unlessLocked(file).<Credential>map(open -> open).orElseGet(() -> locked(file)));
        } catch (InputException e) {
            return Optional.empty();
        }
    }
}
