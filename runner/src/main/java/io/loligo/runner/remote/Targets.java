package io.loligo.runner.remote;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.site.Site;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.provisioner.Machine;
import io.loligo.provisioner.SshAddress;
import io.loligo.runner.remote.ssh.HostTrust;
import io.loligo.runner.remote.ssh.Login;
import io.loligo.runner.remote.ssh.Route;
import io.loligo.runner.remote.ssh.UserSsh;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The machines that a job names under {@code targets}. They are neither made nor destroyed. */
public final class Targets {
    private static final Pattern HOST_KEY =
            Pattern.compile("(?s)\\s*(?:\\S+\\s+)?((?:ssh|ecdsa|sk)-\\S+)\\s+([A-Za-z0-9+/]+=*)(?:\\s.*)?");

    private final Map<Machine, Route> routes = new LinkedHashMap<>();

    public record Target(Machine machine, Route route) {}

    /**
     * Resolves the job's targets. A given jump host replaces those in the SSH config.
     *
     * @param lab looks a target up in the lab's inventory
     */
    public Targets(
            Job job, Site site, UserSsh userSsh, Optional<String> jumpHost, Function<String, Optional<Target>> lab) {
        boolean ignoresKeys = job.config().text("sshkeys").equals(Optional.of("ignore"));
        List<String> problems = new ArrayList<>();
        List<Entry<Value>> targets = listed(job.config());
        for (Entry<Value> entry :
                targets.subList(0, Math.min(targets.size(), job.roles().size()))) {
            try {
                Target written =
                        resolve(entry.key().text(), ignoresKeys ? Optional.empty() : hostKey(entry), site, userSsh);
                Target target = lab.apply(entry.key().text())
                        .filter(known -> known.route.address().equals(written.route.address()))
                        .orElse(written);
                HostTrust trust = ignoresKeys
                        ? HostTrust.of(List.of())
                        : (entry.value().isNull() ? target : written).route.trust();
                Route route = target.route.withTrust(trust).through(jumpHost.map(userSsh::jump));
                if (!ignoresKeys && site.ssh().knownHosts()) {
                    userSsh.requireKnown(Login.parse(entry.key().text()), route);
                }
                add(target.machine, route);
            } catch (InputException e) {
                problems.add(entry.key().origin() + ": " + e.getMessage());
            }
        }
        if (targets.size() < job.roles().size()) {
            problems.add(job.config().originOf("roles") + ": the job has "
                    + Words.count(job.roles().size(), "list") + " of roles, but only "
                    + Words.count(targets.size(), "target") + ". Add targets, or put more roles on each.");
        }
        InputException.throwIfAny(problems);
    }

    /** Returns each login with its host key. {@code targets} may be a mapping or, in the older format, a list. */
    public static List<Entry<Value>> listed(Mapping job) {
        return job.get("targets").orElse(Mapping.EMPTY).asOneOrMore().stream()
                .flatMap(target -> target instanceof Mapping keyed
                        ? keyed.entries().stream()
                        : Stream.of(new Entry<Value>(
                                new Scalar.Text(target.asText("a target"), target.origin()),
                                new Scalar.Null(target.origin()))))
                .toList();
    }

    /** Returns the target's host key as {@code type base64}, if the job gives one. */
    public static Optional<String> hostKey(Entry<Value> target) {
        Matcher key = HOST_KEY.matcher(target.value() instanceof Scalar text ? text.text() : "");
        if (!target.value().isNull() && !key.matches()) {
            throw new InputException("the host key of " + target.key().text()
                    + " is not of the form 'ssh-ed25519 AAAA...'. Take it from ssh-keyscan, or leave it empty.");
        }
        return target.value().isNull() ? Optional.empty() : Optional.of(key.group(1) + " " + key.group(2));
    }

    /** A host's name up to its first dot. An address stays whole. */
    public static String shortName(String host) {
        return host.matches("[0-9.]+|.*:.*") ? host : host.replaceAll("\\..*", "");
    }

    /** Resolves a target with the site's domain and default user, and the user's SSH config. */
    public static Target resolve(String text, Optional<String> hostKey, Site site, UserSsh userSsh) {
        Login written = Login.parse(text);
        boolean isShort = written.host().matches("[^.:]+")
                && !written.host().equals("localhost")
                && !userSsh.isAlias(written.host());
        Login login = site.ssh()
                .labDomain()
                .filter(any -> isShort)
                .map(domain -> new Login(written.user(), written.host() + "." + domain, written.port()))
                .orElse(written);
        Route found = userSsh.route(login, site.testUser());
        String name = shortName(written.host())
                + written.port()
                        .filter(port -> port != SshAddress.DEFAULT_PORT)
                        .map(port -> "-" + port)
                        .orElse("");
        return new Target(
                new Machine(
                        UUID.randomUUID().toString(),
                        name,
                        found.address(),
                        found.address().host(),
                        "",
                        List.of(),
                        Machine.Kind.GIVEN),
                hostKey.isEmpty() && site.ssh().knownHosts()
                        ? found
                        : found.withHostKeys(hostKey.stream().toList()));
    }

    public Route route(Machine machine) {
        return requireNonNull(routes.get(machine));
    }

    private void add(Machine machine, Route route) {
        if (routes.keySet().stream().anyMatch(other -> other.ssh().equals(machine.ssh()))) {
            throw new InputException(machine.ssh() + " is a target twice. Put its roles in one list.");
        }
        boolean taken = routes.keySet().stream().anyMatch(other -> other.name().equals(machine.name()));
        routes.put(
                new Machine(
                        UUID.randomUUID().toString(),
                        machine.name() + (taken ? "-" + routes.size() : ""),
                        machine.ssh(),
                        machine.address(),
                        machine.flavor(),
                        List.of(),
                        machine.kind()),
                route);
    }

    public List<Machine> machines() {
        return List.copyOf(routes.keySet());
    }
}
