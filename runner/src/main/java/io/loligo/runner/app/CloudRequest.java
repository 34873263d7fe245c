package io.loligo.runner.app;

import io.loligo.facets.Environment;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.BootOptions;
import io.loligo.runner.store.RunPlacement;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Which cloud to use, and how to create machines there.
 *
 * @param cloud an entry of clouds.yaml, or "local"; if empty, the environment decides
 * @param settings overrides of the site file's cloud settings, under the same keys
 * @param expectedScope when an earlier run is continued, the scope in which its machines are
 */
public record CloudRequest(
        Optional<String> cloud,
        String cluster,
        Optional<String> owner,
        Login login,
        Optional<String> image,
        Map<String, Object> settings,
        Times times,
        Optional<String> expectedScope) {
    public static final String DEFAULT_CLUSTER = "loligo";

    /** The nova keypair, the private key, and the host through which machines are reached. */
    public record Login(Optional<String> keyName, Optional<Path> keyFile, Optional<String> jumpHost) {}

    /** The time settings of {@link BootOptions}. */
    public record Times(Duration bootTimeout, Duration throttle, Optional<Duration> keepFor) {
        public static final Times USUAL = new Times(Duration.ofMinutes(20), Duration.ZERO, Optional.empty());
    }

    /** Returns a request with defaults for all other settings. */
    public static CloudRequest of(Optional<String> cloud, String cluster, Optional<String> owner) {
        return new CloudRequest(
                cloud,
                cluster,
                owner,
                new Login(Optional.empty(), Optional.empty(), Optional.empty()),
                Optional.empty(),
                Map.of(),
                Times.USUAL,
                Optional.empty());
    }

    /** The cloud, cluster and owner that a stored run used. */
    public static CloudRequest of(RunPlacement placement) {
        Function<String, Optional<String>> flag = name -> placement.flags().stream()
                .filter(word -> word.startsWith(name + "="))
                .map(word -> word.substring(name.length() + 1))
                .findFirst();
        return of(flag.apply("--cloud"), flag.apply("--cluster").orElse(DEFAULT_CLUSTER), flag.apply("--owner"))
                .expecting(placement.scope());
    }

    public CloudRequest in(Optional<String> otherCloud) {
        return new CloudRequest(otherCloud, cluster, owner, login, image, settings, times, expectedScope);
    }

    public CloudRequest expecting(String scope) {
        return new CloudRequest(
                cloud,
                cluster,
                owner,
                login,
                image,
                settings,
                times,
                Optional.of(scope).filter(any -> !scope.isEmpty()));
    }

    public CloudRequest withKeyFile(Optional<Path> file) {
        return new CloudRequest(
                cloud,
                cluster,
                owner,
                new Login(login.keyName, file, login.jumpHost),
                image,
                settings,
                times,
                expectedScope);
    }

    boolean namesLocalCloud(Environment environment) {
        return cloud.or(() -> environment.get("OS_CLOUD")).equals(Optional.of(LocalCloud.NAME));
    }
}
