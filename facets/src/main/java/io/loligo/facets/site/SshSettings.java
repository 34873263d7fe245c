package io.loligo.facets.site;

import io.loligo.facets.Environment;
import io.loligo.facets.yaml.Mapping;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/**
 * The site's SSH settings.
 *
 * @param labDomain appended to a target's name that has no dot
 * @param knownHosts whether a target with no key of its own is checked against known_hosts
 * @param silenceLimit how long a node may be unresponsive before it counts as lost
 */
public record SshSettings(
        Optional<String> labDomain, Optional<Path> key, Path config, boolean knownHosts, Duration silenceLimit) {
    static SshSettings of(Mapping file, Environment environment) {
        Duration silenceLimit = file.duration("ssh_silence_limit").orElse(Duration.ofMinutes(2));
        if (silenceLimit.toSeconds() < 1) {
            throw file.originOf("ssh_silence_limit").problem("'ssh_silence_limit' must be a second or more.");
        }
        return new SshSettings(
                file.text("lab_domain").filter(domain -> !domain.isEmpty()),
                file.text("ssh_key").map(environment::path),
                environment.path(file.text("ssh_config_path").orElse("~/.ssh/config")),
                file.flag("verify_host_keys").orElse(true),
                silenceLimit);
    }
}
