package io.loligo.it;

import io.loligo.facets.Environment;
import io.loligo.provisioner.openstack.login.CloudAccount;
import io.loligo.provisioner.openstack.login.CloudAccounts;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;

/** The cloud that the environment names, for the tests of {@code -Preal-cloud}. */
final class RealCloud {
    static final Optional<String> NETWORK = Optional.ofNullable(System.getProperty("loligo.network"));
    private static final Optional<String> IMAGE = Optional.ofNullable(System.getProperty("loligo.image"));

    private RealCloud() {}

    static CloudAccount account() throws InterruptedException {
        return new CloudAccounts(Environment.ofProcess(), System.err::println)
                .find(Optional.empty())
                .orElseThrow(() -> new AssertionError("-Preal-cloud needs OS_* variables or OS_CLOUD"));
    }

    /** Gives the user the credentials. Returns the flags for a cluster that no one else has. */
    static String admit(User user) throws InterruptedException {
        account();
        user.timeout = Duration.ofMinutes(30);
        user.variables.remove("OS_CLIENT_CONFIG_FILE");
        user.variables.put(
                "XDG_CONFIG_HOME",
                System.getenv().getOrDefault("XDG_CONFIG_HOME", System.getProperty("user.home") + "/.config"));
        System.getenv()
                .forEach((name, value) ->
                        user.variables.compute(name, (key, old) -> name.startsWith("OS_") ? value : old));
        return "--name it" + UUID.randomUUID().toString().substring(0, 8)
                + NETWORK.map(name -> " --network " + name).orElse("")
                + IMAGE.map(name -> " --image " + name).orElse("");
    }
}
