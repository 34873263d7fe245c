package io.loligo.provisioner.openstack;

import io.loligo.facets.site.CloudSettings;
import io.loligo.provisioner.openstack.api.Labels;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * The user's settings for every machine of a run.
 *
 * @param timeout how long a server and its volumes may take to become usable
 * @param throttle the minimum time between two requests for a server
 * @param keepFor how long a machine that no job is using stays before it expires
 */
public record BootOptions(
        Optional<String> image,
        CloudSettings cloud,
        Login login,
        Duration timeout,
        Duration throttle,
        Optional<Duration> keepFor) {
    /**
     * The user and keys that may log in to the machines.
     *
     * @param keyName the user's nova keypair
     * @param publicKey the key that Loligo logs in with, as {@code type base64}
     * @param keyFile that key's file if the user supplied it, in which case it must match the keypair
     */
    public record Login(String user, Optional<String> keyName, String publicKey, Optional<Path> keyFile) {}

    Labels expiring(Labels labels) {
        return keepFor.map(time -> labels.with(Labels.EXPIRES, Instant.now().plus(time)))
                .orElse(labels);
    }
}
