package io.loligo.runner.remote.ssh;

import com.google.common.base.Suppliers;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.SshAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.sshd.client.config.hosts.KnownHostEntry;
import org.apache.sshd.common.config.keys.AuthorizedKeyEntry;

/** The user's own SSH set-up, for hosts that Loligo did not make: config, agent, keys and known hosts. It is only read. */
public final class UserSsh {
    private static final List<String> DEFAULT_KEYS = List.of("~/.ssh/id_ed25519", "~/.ssh/id_ecdsa", "~/.ssh/id_rsa");
    private static final int MOST_HOPS = 10;

    private final Environment environment;
    private final Supplier<SshConfig> config;
    private final Optional<Identity> key;
    private final Identity.Passphrases passphrases;
    private final Map<Path, Optional<Credential>> keyFiles = new ConcurrentHashMap<>();

    /** With a {@code key}, no other is tried, except on jump hosts. */
    public UserSsh(Environment environment, Path configFile, Optional<Identity> key, Identity.Passphrases passphrases) {
        this.environment = environment;
        this.config = Suppliers.memoize(() -> SshConfig.read(configFile, environment));
        this.key = key;
        this.passphrases = passphrases;
    }

    /** Whether the config gives this name a meaning of its own. */
    public boolean isAlias(String host) {
        return config.get().first(host, "HostName").isPresent();
    }

    /** Its host keys are those of known_hosts, and none for a host that is not in there. */
    public Route route(Login login, String defaultUser) {
        return route(login, defaultUser, Optional.empty(), 0);
    }

    /** To a machine that a run has reached before, for OpenSSH, which asks for passphrases itself. */
    public Route routeFor(SshAddress address, String hostKey, Optional<Path> keyFile, Optional<String> jumpHost) {
        return new Route(
                address,
                keyFile.<List<Credential>>map(file -> List.of(new Credential.Locked(file, passphrases)))
                        .orElseGet(() -> credentials(address.host(), address)),
                List.of(hostKey),
                jumpHost.map(this::jump));
    }

    /** The last of some jump hosts, separated by commas, by way of the others. */
    public Route jump(String hosts) {
        return jump(hosts, 1);
    }

    private Route jump(String hosts, int hops) {
        if (hops > MOST_HOPS) {
            throw new InputException(
                    "The jump host " + hosts + " leads back to itself. Give it 'ProxyJump none' in the SSH config.");
        }
        int last = hosts.lastIndexOf(',');
        return route(
                Login.parse(hosts.substring(last + 1)),
                environment.login(),
                last < 0 ? Optional.empty() : Optional.of(hosts.substring(0, last)),
                hops);
    }

    private Route route(Login login, String defaultUser, Optional<String> jumps, int hops) {
        Function<String, Optional<String>> setting = keyword -> config.get().first(login.host(), keyword);
        SshAddress address = new SshAddress(
                login.user().or(() -> setting.apply("User")).orElse(defaultUser),
                setting.apply("HostName").orElse("%h").replace("%h", login.host()),
                login.port()
                        .or(() -> setting.apply("Port").map(Integer::valueOf))
                        .orElse(SshAddress.DEFAULT_PORT));
        Optional<String> via = jumps.or(() -> setting.apply("ProxyJump")).filter(hosts -> !hosts.equals("none"));
        if (via.isEmpty()
                && setting.apply("ProxyCommand")
                        .filter(command -> !command.equals("none"))
                        .isPresent()) {
            throw new InputException("The SSH config reaches " + login.host()
                    + " by ProxyCommand, which Loligo does not run. Use ProxyJump.");
        }
        List<Credential> credentials = new ArrayList<>(key.stream().toList());
        if (key.isEmpty() || hops > 0) {
            credentials.addAll(credentials(login.host(), address));
        }
        List<Path> knownHosts = Stream.of(
                        (setting.apply("UserKnownHostsFile").orElse("~/.ssh/known_hosts") + " /etc/ssh/ssh_known_hosts")
                                .split("[\\s,]+"))
                .map(environment::path)
                .toList();
        SshAddress knownAs = setting.apply("HostKeyAlias")
                .map(alias -> new SshAddress(address.user(), alias, SshAddress.DEFAULT_PORT))
                .orElse(address);
        return new Route(address, credentials, knownKeys(knownAs, knownHosts), via.map(hosts -> jump(hosts, hops + 1)));
    }

    /** Those that need no passphrase come first. */
    private List<Credential> credentials(String host, SshAddress address) {
        List<String> named = config.get().all(host, "IdentityFile").stream()
                .flatMap(files -> Stream.of(files.split(",")))
                .toList();
        List<Credential> files = (named.isEmpty() ? DEFAULT_KEYS : named)
                .stream()
                        .map(file -> environment.path(
                                file.replace("%d", environment.home().toString())
                                        .replace("%h", address.host())
                                        .replace("%r", address.user())
                                        .replace("%u", environment.login())))
                        .flatMap(file -> keyFiles.computeIfAbsent(file, this::read).stream())
                        .toList();
        List<Credential> credentials = new ArrayList<>(files);
        config.get()
                .first(host, "IdentityAgent")
                .filter(socket -> !socket.contains("SSH_AUTH_SOCK"))
                .or(() -> environment.get("SSH_AUTH_SOCK"))
                .map(environment::path)
                .filter(Agent::holdsKeys)
                .ifPresent(
                        socket -> credentials.add(named.isEmpty() ? 0 : files.size(), new Credential.InAgent(socket)));
        credentials.sort(Comparator.comparing(credential -> credential instanceof Credential.Locked));
        return credentials;
    }

    /** As with ssh, a file that is missing or of an unknown kind is passed over. */
    private Optional<Credential> read(Path file) {
        try {
            return Optional.of(Identity.unlessLocked(file)
                    .<Credential>map(open -> open)
                    .orElseGet(() -> new Credential.Locked(file, passphrases)));
        } catch (InputException e) {
            return Optional.empty();
        }
    }

    private static List<String> knownKeys(SshAddress address, List<Path> files) {
        List<String> keys = new ArrayList<>();
        Set<String> revoked = new HashSet<>();
        for (Path file : files) {
            try {
                for (KnownHostEntry entry : Files.isRegularFile(file)
                        ? KnownHostEntry.readKnownHostEntries(file)
                        : List.<KnownHostEntry>of()) {
                    AuthorizedKeyEntry key = entry.getKeyEntry();
                    if (entry.isHostMatch(address.host(), address.port())) {
                        (entry.getMarker() == null ? keys : revoked)
                                .add(key.getKeyType() + " "
                                        + Base64.getEncoder().encodeToString(key.getKeyData()));
                    }
                }
            } catch (IOException e) {
                throw new InputException("Cannot read " + file + ": " + Words.cause(e) + ".", e);
            }
        }
        if (!keys.isEmpty() && revoked.containsAll(keys)) {
            throw new InputException(
                    "The host key of " + address.host() + " has been revoked in known_hosts. Record its new one.");
        }
        keys.removeAll(revoked);
        return keys;
    }
}
