package io.loligo.runner.ssh;

import static java.util.Objects.requireNonNullElse;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.SshAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.sshd.client.config.hosts.HostConfigEntry;
import org.apache.sshd.client.config.hosts.KnownHostEntry;
import org.apache.sshd.common.config.keys.AuthorizedKeyEntry;

/** The user's own SSH set-up, for hosts that Loligo did not make: config, keys and known hosts. It is only read. */
public final class UserSsh {
    private static final List<String> DEFAULT_KEYS = List.of("id_ed25519", "id_ecdsa", "id_rsa");

    private final Environment environment;
    private final Path directory;
    private final Optional<Path> keyFile;
    private final Identity.Passphrases passphrases;

    /** With a {@code keyFile}, no other key is tried. */
    public UserSsh(Environment environment, Optional<Path> keyFile, Identity.Passphrases passphrases) {
        this.environment = environment;
        this.directory = environment.home().resolve(".ssh");
        this.keyFile = keyFile;
        this.passphrases = passphrases;
    }

    /** Refuses a host that is not in a known_hosts file. */
    public Route route(Optional<String> user, String host, OptionalInt port) {
        HostConfigEntry config = config(user, host, port);
        SshAddress address = new SshAddress(
                user.or(() -> Optional.ofNullable(config.getUsername())).orElse(environment.login()),
                requireNonNullElse(config.getHostName(), host),
                port.orElse(config.getPort() > 0 ? config.getPort() : SshAddress.DEFAULT_PORT));
        List<String> hostKeys = knownKeys(address);
        if (hostKeys.isEmpty()) {
            throw new InputException("The host key of " + address.host() + " is not in "
                    + directory.resolve("known_hosts") + ". Log in once with ssh to check and record it.");
        }
        return new Route(address, identities(config), hostKeys);
    }

    private HostConfigEntry config(Optional<String> user, String host, OptionalInt port) {
        Path file = directory.resolve("config");
        try {
            List<HostConfigEntry> entries =
                    Files.exists(file) ? HostConfigEntry.readHostConfigEntries(file) : List.of();
            HostConfigEntry entry = HostConfigEntry.toHostConfigEntryResolver(entries)
                    .resolveEffectiveHost(host, port.orElse(0), null, user.orElse(null), null, null);
            return entry == null ? new HostConfigEntry() : entry;
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException("Cannot read " + file + ": " + Words.cause(e) + ".", e);
        }
    }

    private List<Identity> identities(HostConfigEntry config) {
        if (keyFile.isPresent()) {
            return List.of(Identity.load(keyFile.get(), passphrases));
        }
        Stream<Path> files = config.getIdentities().isEmpty()
                ? DEFAULT_KEYS.stream().map(directory::resolve)
                : config.getIdentities().stream().map(environment::path);
        return files.filter(Files::exists)
                .map(file -> Identity.load(file, passphrases))
                .toList();
    }

    private List<String> knownKeys(SshAddress address) {
        List<String> keys = new ArrayList<>();
        Set<String> revoked = new HashSet<>();
        for (Path file : List.of(directory.resolve("known_hosts"), Path.of("/etc/ssh/ssh_known_hosts"))) {
            try {
                for (KnownHostEntry entry :
                        Files.exists(file) ? KnownHostEntry.readKnownHostEntries(file) : List.<KnownHostEntry>of()) {
                    AuthorizedKeyEntry key = entry.getKeyEntry();
                    if (entry.isHostMatch(address.host(), address.port())) {
                        (entry.getMarker() == null ? keys : revoked)
                                .add(key.getKeyType() + " "
                                        + Base64.getEncoder().encodeToString(key.getKeyData()));
                    }
                }
            } catch (IOException e) {
                throw new InputException("Cannot read " + file + ": " + Words.cause(e) + ".", e);
            }
        }
        keys.removeAll(revoked);
        return keys;
    }
}
