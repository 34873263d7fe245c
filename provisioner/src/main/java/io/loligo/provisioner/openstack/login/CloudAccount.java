package io.loligo.provisioner.openstack.login;

import io.loligo.facets.Environment;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How to reach and log in to one cloud.
 *
 * @param name the value of {@code --cloud} that selects this account, if it is an entry of clouds.yaml
 * @param source where the settings came from, so that messages can tell the user what to correct
 * @param trust the id of a keystone trust, which takes the place of the project
 */
public record CloudAccount(
        Optional<String> name,
        String source,
        URI authUrl,
        Credentials credentials,
        Optional<Scoped> project,
        Optional<String> trust,
        Endpoints endpoints,
        Http http,
        Networks networks) {

    /** A user or project: by id, or by name within a domain. */
    public record Scoped(
            Optional<String> id, Optional<String> name, Optional<String> domainId, Optional<String> domainName) {}

    /**
     * Which entries of the service catalog to use.
     *
     * @param interfaces such as {@code public}, in order of preference
     * @param byService overrides, keyed by the prefixes that clouds.yaml uses, such as {@code block_storage}
     */
    public record Endpoints(Optional<String> region, List<String> interfaces, Map<String, Service> byService) {}

    /** The overrides for one service. A URL given here replaces the catalog's. */
    public record Service(
            Optional<String> url,
            Optional<String> region,
            List<String> interfaces,
            Optional<String> type,
            Optional<String> name) {}

    /**
     * The settings for HTTP and TLS.
     *
     * @param verify whether the servers' certificates are checked
     * @param ca a file of trusted certificates, or a directory of such files
     * @param certificate the client certificate's file, which also holds its key unless {@code key} is given
     * @param environment the source of the proxy variables
     */
    public record Http(
            boolean verify,
            Optional<Path> ca,
            Optional<Path> certificate,
            Optional<Path> key,
            Optional<Duration> timeout,
            Environment environment) {}

    /**
     * What clouds.yaml says about networks. The site file and the flags take precedence.
     *
     * @param floating the network that floating addresses come from, or "none"
     * @param reachable the networks whose fixed addresses can be reached from outside
     */
    public record Networks(
            Optional<String> usual, Optional<String> floating, List<String> reachable, boolean securityGroups) {}

    public Optional<String> region() {
        return endpoints.region;
    }
}
