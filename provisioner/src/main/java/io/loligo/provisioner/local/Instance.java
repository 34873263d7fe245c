package io.loligo.provisioner.local;

import io.loligo.provisioner.waiting.Deadline;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** One server of the local cloud. */
final class Instance {
    record Request(
            String name,
            Compute.Flavor flavor,
            List<String> securityGroups,
            Map<String, String> metadata,
            List<String> authorizedKeys) {}

    final String id;
    final Request request;
    final Path directory;
    final InetSocketAddress address;
    final KeyPair hostKey = SshServers.newHostKey();
    /** The map is replaced, never modified, so that no reader sees a partial update. */
    volatile Map<String, String> metadata;

    volatile List<String> securityGroups;
    final Set<String> tags = ConcurrentHashMap.newKeySet();
    private final Deadline booting;

    Instance(String id, Request request, Path directory, InetSocketAddress address, Duration bootTime) {
        this.id = id;
        this.request = request;
        this.directory = directory;
        this.address = address;
        this.metadata = request.metadata();
        this.securityGroups = request.securityGroups();
        this.booting = Deadline.after(bootTime);
    }

    synchronized void changeMetadata(Map<String, String> changes, boolean replacesAll) {
        Map<String, String> changed = new LinkedHashMap<>(replacesAll ? Map.of() : metadata);
        changed.putAll(changes);
        metadata = changed;
    }

    boolean isActive() {
        return booting.passed();
    }

    boolean admits(String publicKey) {
        try {
            return request.authorizedKeys().contains(publicKey)
                    || Files.readAllLines(home().resolve(".ssh/authorized_keys")).stream()
                            .anyMatch(line -> (line + " ").startsWith(publicKey + " "));
        } catch (IOException e) {
            return false;
        }
    }

    Path home() {
        return directory.resolve("home");
    }

    /** Returns the host keys in the form in which cloud-init prints them on a real guest's console. */
    String console() {
        return isActive()
                ? "-----BEGIN SSH HOST KEY KEYS-----\n" + SshServers.publicText(hostKey.getPublic())
                        + "\n-----END SSH HOST KEY KEYS-----\n"
                : "";
    }
}
