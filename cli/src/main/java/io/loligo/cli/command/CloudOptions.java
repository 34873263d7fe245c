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
            description =
                    "The image's name or id. Default: chosen by the job's os_type and os_version, or the cloud's only image.")
    Optional<String> image = Optional.empty();

    @Option(
            names = "--network",
            paramLabel = "NETWORK",
            description = "The network's name or id. Default: the site's, or the project's only network.")
    Optional<String> network = Optional.empty();

    @Option(
            names = "--floating-network",
            paramLabel = "NETWORK|none",
            description =
                    "Where floating addresses come from. Default: the external network of the network's router, if any.")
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
            description = "Use only flavors whose names start with this pattern. Repeat it to add fallbacks.")
    List<String> flavors = new ArrayList<>();

    @Option(
            names = "--availability-zone",
            paramLabel = "ZONE",
            description = "The zone for servers, and for volumes if the volume service has it too.")
    Optional<String> zone = Optional.empty();

    @Option(
            names = "--volume-type",
            paramLabel = "TYPE",
            description = "The type of new volumes. Default: the cloud's.")
    Optional<String> volumeType = Optional.empty();

    @Option(
            names = "--user-data",
            paramLabel = "FILE",
            description = "User data for cloud-init, in addition to Loligo's own. Default: the site's.")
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
            description = "A name that groups these machines, so that a teardown deletes only them. Default: "
                    + CloudRequest.DEFAULT_CLUSTER + ".")
    String cluster = CloudRequest.DEFAULT_CLUSTER;

    @Option(
            names = "--boot-timeout",
            paramLabel = "TIME",
            description = "How long a machine may take to boot, and then to answer over SSH. Default: 20m.")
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

    /** Returns the flags under their keys in the site file. With a jump host, floating addresses are off by default. */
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
