package io.loligo.cli;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Fields;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.CloudAccounts;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags of every command that needs machines from a cloud. */
final class CloudOptions {
    private static final String DEFAULT_CLUSTER = "loligo";

    @Option(
            names = "--cloud",
            paramLabel = "NAME",
            description = "An entry of clouds.yaml, or 'local'. Default: OS_CLOUD, else the OS_* variables.")
    Optional<String> cloud = Optional.empty();

    @Option(
            names = "--key-name",
            paramLabel = "NAME",
            description = "Your nova keypair, which is put on every machine.")
    Optional<String> keyName = Optional.empty();

    @Option(
            names = "--key-filename",
            paramLabel = "FILE",
            description =
                    "The private key to log in with. Default: on a cloud, Loligo's own; on targets, your SSH agent and config.")
    Optional<Path> keyFile = Optional.empty();

    @Option(
            names = "--jump-host",
            paramLabel = "HOST",
            description = "Reach the machines through [user@]host[:port], as with ssh -J.")
    Optional<String> jumpHost = Optional.empty();

    @Option(
            names = "--image",
            paramLabel = "IMAGE",
            description = "Name or id. Default: by the job's os_type and os_version, or the only one.")
    Optional<String> image = Optional.empty();

    @Option(
            names = "--network",
            paramLabel = "NETWORK",
            description = "Name or id. Default: the site's, or the only one.")
    Optional<String> network = Optional.empty();

    @Option(
            names = "--floating-network",
            paramLabel = "NETWORK|none",
            description =
                    "Where floating addresses come from. Default: behind a router, its outside network; else none.")
    Optional<String> floatingNetwork = Optional.empty();

    @Option(names = "--ipv6", description = "Use the machines' IPv6 addresses where they have both kinds.")
    boolean ipv6;

    @Option(
            names = "--allow-from",
            paramLabel = "CIDR",
            split = ",",
            description = "Admit SSH only from these addresses. Default: from anywhere.")
    List<String> allowFrom = new ArrayList<>();

    @Option(
            names = "--flavor-pattern",
            paramLabel = "REGEX",
            description = "Take only flavors whose names start like this. Given again, it is the second choice.")
    List<String> flavors = new ArrayList<>();

    @Option(
            names = "--availability-zone",
            paramLabel = "ZONE",
            description = "For servers, and for volumes if they have that zone too.")
    Optional<String> zone = Optional.empty();

    @Option(names = "--volume-type", paramLabel = "TYPE", description = "Default: the cloud's.")
    Optional<String> volumeType = Optional.empty();

    @Option(
            names = "--user-data",
            paramLabel = "FILE",
            description = "For cloud-init, beside Loligo's own. Default: the site's.")
    Optional<Path> userData = Optional.empty();

    @Option(
            names = "--throttle",
            paramLabel = "TIME",
            description = "The least time between two requests for a server.")
    Duration throttle = Duration.ZERO;

    @Option(
            names = "--keep-for",
            paramLabel = "TIME",
            description = "After this, kept machines expire: any later run, or --teardown --expired, deletes them.")
    Optional<Duration> keepFor = Optional.empty();

    @Option(
            names = "--cluster",
            paramLabel = "CLUSTER",
            description = "Keeps these machines apart from your others. Default: " + DEFAULT_CLUSTER + ".")
    String cluster = DEFAULT_CLUSTER;

    @Option(
            names = "--boot-timeout",
            paramLabel = "TIME",
            description = "How long a machine may take to boot, and again to answer. Default: 20m.")
    Duration bootTimeout = Duration.ofMinutes(20);

    /**
     * Finds the account without contacting anything.
     *
     * @param mayFallBack whether the local cloud will do for a user who has no credentials
     */
    ChosenCloud choose(Workspace workspace, Optional<String> owner, boolean mayFallBack) {
        Optional<String> named = cloud.or(() -> workspace.environment.get("OS_CLOUD"));
        if (named.equals(Optional.of(LocalCloud.NAME))) {
            return new ChosenCloud(workspace, this, owner, Optional.empty());
        }
        Optional<CloudAccount> account = new CloudAccounts(workspace.environment).find(cloud);
        if (account.isEmpty() && !mayFallBack) {
            throw new InputException("There are no cloud credentials. Source your openrc file, or save a clouds.yaml."
                    + " To run the suite's commands on this machine instead, add --cloud local.");
        }
        if (account.isEmpty()) {
            Terminal.progress("No OpenStack credentials were found, so this uses the local cloud, on this machine.");
        }
        return new ChosenCloud(workspace, this, owner, account);
    }

    /** By the site's keys. Through a jump host, no floating address is needed. */
    Map<String, Object> settings() {
        Map<String, Object> keys = Fields.given(
                "network",
                network,
                "floating-network",
                floatingNetwork.or(() -> jumpHost.map(any -> "none")),
                "ipv6",
                ipv6,
                "allow-from",
                allowFrom,
                "flavor",
                flavors,
                "availability-zone",
                zone,
                "volume-type",
                volumeType,
                "user-data",
                userData);
        keys.values().removeIf(value -> value.equals(false) || value.equals(List.of()));
        return keys;
    }

    /** The flags that name this cluster again. */
    List<String> clusterFlags() {
        return cluster.equals(DEFAULT_CLUSTER) ? List.of() : List.of("--name", cluster);
    }
}
