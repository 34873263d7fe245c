package io.loligo.cli.command;

import io.loligo.facets.yaml.Fields;
import io.loligo.runner.app.CloudRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The flags of every command that needs machines from a cloud. */
final class CloudOptions {

    @Option(
            names = "--cloud",
            paramLabel = "NAME",
            description =
                    "An entry of clouds.yaml, NAME:REGION for another of its regions, or 'local'. Default: OS_CLOUD, else the OS_* variables.")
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
            description = "Keeps these machines apart from your others. Default: " + CloudRequest.DEFAULT_CLUSTER + ".")
    String cluster = CloudRequest.DEFAULT_CLUSTER;

    @Option(
            names = "--boot-timeout",
            paramLabel = "TIME",
            description = "How long a machine may take to boot, and again to answer. Default: 20m.")
    Duration bootTimeout = Duration.ofMinutes(20);

    CloudRequest request(Optional<String> owner) {
        return new CloudRequest(
                cloud,
                cluster,
                owner,
                new CloudRequest.Login(keyName, keyFile, jumpHost),
                image,
                settings(),
                new CloudRequest.Times(bootTimeout, throttle, keepFor),
                Optional.empty());
    }

    /** By the site's keys. Through a jump host, no floating address is needed. */
    private Map<String, Object> settings() {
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
}
