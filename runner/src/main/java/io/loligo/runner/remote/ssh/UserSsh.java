package io.loligo.runner.remote.ssh;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.provisioner.SshAddress;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.remote.ssh.config.HostConfig;
import io.loligo.runner.remote.ssh.config.SshConfig;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * The user's own SSH set-up, for hosts that Loligo did not make: config, agent, keys and known hosts. It is only read.
 */
public final class UserSsh {
    private static final int MAX_HOPS = 10;

    /** The ssh options that Loligo does not support, each with its warning. */
    private static final Map<String, String> UNSUPPORTED = Map.of(
            "pkcs11provider",
                    "PKCS11Provider has no effect in Loligo. Add the token to your SSH agent, with 'ssh-add -s'.",
            "bindinterface", "BindInterface has no effect in Loligo. Use BindAddress.");

    private final Environment environment;
    private final SshConfig config;
    private final Optional<Identity> key;
    private final UserKeys keys;
    private final Consumer<String> warnings;
    private final Set<String> warned = ConcurrentHashMap.newKeySet();

    /** If {@code key} is given, no other key is tried, except on jump hosts. */
    public UserSsh(
            Environment environment,
            Path configFile,
            Optional<Identity> key,
            Identity.Passphrases passphrases,
            Consumer<String> warnings) {
        this.environment = environment;
        this.config = new SshConfig(configFile, environment);
        this.key = key;
        this.keys = new UserKeys(environment, passphrases);
        this.warnings = warnings;
    }

    /** Whether the SSH config maps this name to a host name. */
    public boolean isAlias(String host) {
        HostConfig found = configOf(new Login(Optional.empty(), host, Optional.empty()), environment.login());
        return found.keywords().containsKey("hostname") || !found.hostName().equalsIgnoreCase(host);
    }

    /** Returns the route to a host, whose key is checked against known_hosts. */
    public Route route(Login login, String defaultUser) {
        return route(login, defaultUser, Optional.empty(), 0);
    }

    /** Throws if the host's key is unknown and the SSH config forbids unknown hosts. */
    public void requireKnown(Login login, Route route) {
        if (route.trust().isOpen()
                && !route.trust().pinsUnknown()
                && configOf(login, route.address().user()).is("stricthostkeychecking", "yes")) {
            throw new InputException(
                    "The host key of " + route.address().host()
                            + " is not in your known_hosts, and the SSH config has 'StrictHostKeyChecking yes'. Record the key there, or give it in the job's targets.");
        }
    }

    /**
     * Adds the SSH config's jump host and options to the route of a server that Loligo created. The login, key and host
     * key stay Loligo's own.
     */
    public Route withConfiguredProxy(Route own) {
        HostConfig found = configOf(loginOf(own.address()), own.address().user());
        return new Route(
                own.address(),
                own.credentials(),
                own.trust(),
                jumpOf(found, Optional.empty(), 0),
                RouteOptions.of(found));
    }

    /**
     * Returns a route to a machine that a run has reached before. It is meant for OpenSSH, which asks for passphrases
     * itself.
     */
    public Route routeFor(SshAddress address, String hostKey, Optional<Path> keyFile, Optional<String> jumpHost) {
        List<Credential> credentials = keyFile.map(file -> List.of(keys.locked(file)))
                .orElseGet(() -> keys.of(configOf(loginOf(address), address.user())));
        Route direct = new Route(address, credentials, List.of(hostKey), Optional.empty());
        return (address.host().startsWith("127.") ? direct : withConfiguredProxy(direct))
                .through(jumpHost.map(this::jump));
    }

    private static Login loginOf(SshAddress address) {
        return new Login(Optional.of(address.user()), address.host(), Optional.of(address.port()));
    }

    /** Returns the route to the last host of a comma-separated list, through the earlier ones. */
    public Route jump(String hosts) {
        return jump(hosts, 1);
    }

    private Route jump(String hosts, int hops) {
        if (hops > MAX_HOPS) {
            throw new InputException(
                    "The jump host " + hosts + " leads back to itself. Give it 'ProxyJump none' in the SSH config.");
        }
        int last = hosts.lastIndexOf(',');
        Login login = Login.parse(hosts.substring(last + 1));
        Route route = route(
                login, environment.login(), last < 0 ? Optional.empty() : Optional.of(hosts.substring(0, last)), hops);
        requireKnown(login, route);
        return route;
    }

    private Optional<Route> jumpOf(HostConfig host, Optional<String> earlierJumps, int hops) {
        return earlierJumps.or(() -> host.first("proxyjump").map(host::expand)).map(hosts -> jump(hosts, hops + 1));
    }

    private Route route(Login login, String defaultUser, Optional<String> earlierJumps, int hops) {
        HostConfig host = configOf(login, defaultUser);
        host.keywords().forEach((keyword, origin) -> {
            if (UNSUPPORTED.containsKey(keyword) && warned.add(keyword)) {
                warnings.accept(origin + ": " + UNSUPPORTED.get(keyword));
            }
        });
        List<Credential> credentials = new ArrayList<>(key.stream().toList());
        if (key.isEmpty() || hops > 0) {
            credentials.addAll(keys.of(host));
        }
        return new Route(
                        new SshAddress(host.user(), host.hostName(), host.port()),
                        credentials,
                        keepingInterrupt(() -> new KnownHosts(host).trust()),
                        Optional.empty(),
                        RouteOptions.of(host))
                .through(jumpOf(host, earlierJumps, hops));
    }

    private HostConfig configOf(Login login, String defaultUser) {
        return keepingInterrupt(() -> config.of(login.host(), login.user(), login.port(), defaultUser));
    }

    /**
     * Runs work that blocks only if the SSH config runs a command. An interrupt ends that command, and the interrupt
     * flag is set again for the caller.
     */
    private static <T> T keepingInterrupt(Concurrently.Call<T> work) {
        try {
            return work.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UnavailableException("Interrupted while a command of the SSH config ran.", e);
        }
    }
}
