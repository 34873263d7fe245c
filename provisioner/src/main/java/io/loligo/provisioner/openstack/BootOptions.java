package io.loligo.provisioner.openstack;

import io.loligo.facets.site.CloudSettings;
import io.loligo.provisioner.openstack.api.Labels;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * The user's choices for every machine of a run.
 *
 * @param timeout for a server and its volumes to become usable
 * @param throttle the least time between two requests for a server
 * @param keepFor after which a machine that no job is using has expired
 */
public record BootOptions(
        Optional<String> image,
        CloudSettings cloud,
        Login login,
        Duration timeout,
        Duration throttle,
        Optional<Duration> keepFor) {
    /**
     * Who may log in.
     *
     * @param keyName the user's nova keypair
     * @param publicKey that Loligo logs in with, as {@code type base64}
     * @param keyFile where that key came from, if it is the user's and so has to match the keypair
     */
    public record Login(String user, Optional<String> keyName, String publicKey, Optional<Path> keyFile) {}

    Labels expiring(Labels labels) {
        return keepFor.map(time -> labels.with(Labels.EXPIRES, Instant.now().plus(time)))
                .orElse(labels);
    }
}
