package io.loligo.provisioner.openstack.login;

import io.loligo.facets.Environment;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;

/**
 * How to reach and enter one cloud.
 *
 * @param name its name in clouds.yaml, if it has one
 * @param source where the user can correct it
 * @param environment for its proxy variables
 */
public record CloudAccount(
        Optional<String> name,
        String source,
        URI authUrl,
        Credentials credentials,
        Optional<Scoped> project,
        Optional<String> region,
        String facing,
        Optional<Path> caFile,
        Environment environment) {

    /** A user or project: by id, or by name within a domain. */
    public record Scoped(
            Optional<String> id, Optional<String> name, Optional<String> domainId, Optional<String> domainName) {}

    public sealed interface Credentials {}

    public record Password(Scoped user, Secret password) implements Credentials {}

    /** By id, or by name together with its user. */
    public record ApplicationCredential(Optional<String> id, Optional<String> name, Scoped user, Secret secret)
            implements Credentials {}

    public record Token(Secret token) implements Credentials {}
}
