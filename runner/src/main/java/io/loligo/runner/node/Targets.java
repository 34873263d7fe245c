package io.loligo.runner.node;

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
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.SshAddress;
import io.loligo.runner.ssh.Login;
import io.loligo.runner.ssh.Route;
import io.loligo.runner.ssh.UserSsh;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The machines that a job names under {@code targets}. They are neither made nor destroyed. */
public final class Targets implements Provisioner {
    private static final Pattern HOST_KEY =
            Pattern.compile("(?s)\\s*(?:\\S+\\s+)?((?:ssh|ecdsa|sk)-\\S+)\\s+([A-Za-z0-9+/]+=*)(?:\\s.*)?");

    private final Map<Machine, Route> routes = new LinkedHashMap<>();
    private final Site site;
    private final UserSsh userSsh;

    /** The jump host, if there is one, takes the place of those in the SSH config. */
    public Targets(Job job, Site site, UserSsh userSsh, Optional<String> jumpHost) {
        this.site = site;
        this.userSsh = userSsh;
        boolean ignoresKeys = job.config().text("sshkeys").equals(Optional.of("ignore"));
        List<String> problems = new ArrayList<>();
        List<Entry<Value>> targets = listed(job.config());
        for (Entry<Value> target :
                targets.subList(0, Math.min(targets.size(), job.roles().size()))) {
            try {
                add(target, ignoresKeys, jumpHost.map(userSsh::jump));
            } catch (InputException e) {
                problems.add(target.key().origin() + ": " + e.getMessage());
            }
        }
        if (targets.size() < job.roles().size()) {
            problems.add(job.config().originOf("roles") + ": the job has "
                    + Words.count(job.roles().size(), "list") + " of roles, but only "
                    + Words.count(targets.size(), "target") + ". Add targets, or put more roles on each.");
        }
        InputException.throwIfAny(problems);
    }

    /** Each login with its host key, from the mapping or from the old list. */
    public static List<Entry<Value>> listed(Mapping job) {
        Value targets = job.get("targets").orElse(Mapping.EMPTY);
        return targets.asOneOrMore().stream()
                .flatMap(target -> target instanceof Mapping keyed
                        ? keyed.entries().stream()
                        : Stream.of(new Entry<Value>(
                                new Scalar.Text(target.asText("a target"), target.origin()),
                                new Scalar.Null(target.origin()))))
                .toList();
    }

    /** A host's name up to its first dot. An address stays whole. */
    public static String shortName(String host) {
        return host.matches("[0-9.]+|.*:.*") ? host : host.replaceAll("\\..*", "");
    }

    public Route route(Machine machine) {
        return requireNonNull(routes.get(machine));
    }

    private void add(Entry<Value> target, boolean ignoresKeys, Optional<Route> jumpHost) {
        Login written = Login.parse(target.key().text());
        boolean isShort = written.host().matches("[^.:]+")
                && !written.host().equals("localhost")
                && !userSsh.isAlias(written.host());
        Login login = site.ssh()
                .labDomain()
                .filter(any -> isShort)
                .map(domain -> new Login(written.user(), written.host() + "." + domain, written.port()))
                .orElse(written);
        Route found = userSsh.route(login, site.testUser());
        List<String> hostKeys = site.ssh().knownHosts() && !ignoresKeys ? found.hostKeys() : List.of();
        if (!target.value().isNull() && !ignoresKeys) {
            Matcher key = HOST_KEY.matcher(target.value() instanceof Scalar text ? text.text() : "");
            if (!key.matches()) {
                throw new InputException("the host key of " + written.host()
                        + " is not of the form 'ssh-ed25519 AAAA...'. Take it from ssh-keyscan, or leave it empty.");
            }
            hostKeys = List.of(key.group(1) + " " + key.group(2));
        }
        if (routes.keySet().stream().anyMatch(machine -> machine.ssh().equals(found.address()))) {
            throw new InputException(found.address() + " is a target twice. Put its roles in one list.");
        }
        String name = shortName(written.host())
                + written.port()
                        .filter(port -> port != SshAddress.DEFAULT_PORT)
                        .map(port -> "-" + port)
                        .orElse("");
        boolean taken =
                routes.keySet().stream().anyMatch(machine -> machine.name().equals(name));
        routes.put(
                new Machine(
                        UUID.randomUUID().toString(),
                        taken ? name + "-" + routes.size() : name,
                        found.address(),
                        found.address().host(),
                        "",
                        List.of(),
                        Machine.Kind.GIVEN),
                new Route(found.address(), found.credentials(), hostKeys, jumpHost.or(found::via)));
    }

    @Override
    public void check(List<MachineRequest> requests) {}

    @Override
    public Optional<Room> admit(Line line) {
        return line.candidates().stream()
                .findFirst()
                .map(request -> Room.with(request, () -> List.copyOf(routes.keySet())));
    }
}
