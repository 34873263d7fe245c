package io.loligo.cli.command;

import static java.util.stream.Collectors.groupingBy;

import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Fields;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.runner.app.Workspace;
import io.loligo.runner.results.report.Json;
import io.loligo.runner.results.report.LabJson;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.Host;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine.Option;

/** The listings of {@code lock}, and their filters. */
final class HostListing {
    enum State {
        UP,
        DOWN
    }

    @Option(
            names = {"--list", "--json"},
            description = "List as JSON: your machines, unless you name others or give --owner or --all.")
    boolean list;

    @Option(names = "--list-targets", description = "List the same machines as a job's 'targets'.")
    boolean asTargets;

    @Option(names = "--brief", description = "List the same machines, one per line.")
    boolean brief;

    @Option(names = "--summary", description = "Count all machines by type and owner.")
    boolean summary;

    @Option(
            names = {"-a", "--all"},
            description = "List everyone's machines, and the free ones.")
    boolean all;

    @Option(
            names = {"-m", "--machine-type"},
            paramLabel = "TYPES",
            description = "Only machines of these types, separated by commas.")
    Optional<String> types = Optional.empty();

    @Option(
            names = "--os-type",
            paramLabel = "OS",
            description = "Only machines with this operating system. A virtual machine is created with it.")
    Optional<String> osType = Optional.empty();

    @Option(names = "--os-version", paramLabel = "VERSION", description = "Like --os-type, for the version.")
    Optional<String> osVersion = Optional.empty();

    @Option(names = "--arch", paramLabel = "ARCH", description = "Only machines of this architecture.")
    Optional<String> arch = Optional.empty();

    @Option(names = "--label", paramLabel = "LABEL", split = ",", description = "Only machines with these labels.")
    List<String> labels = new ArrayList<>();

    @Option(
            names = "--status",
            paramLabel = "up|down",
            description = "Only machines in this state. With --update, the state to set.")
    Optional<State> status = Optional.empty();

    @Option(
            names = "--locked",
            paramLabel = "true|false",
            description = "Only locked machines (true) or free ones (false).")
    Optional<YesOrNo> locked = Optional.empty();

    @Option(
            names = "--desc-pattern",
            paramLabel = "TEXT",
            description = "Only machines whose description contains this text.")
    String text = "";

    @Option(
            names = "--json-query",
            paramLabel = "JSON",
            description = "Only machines with these keys and values, as --list shows them.")
    String query = "{}";

    long actions() {
        return Stream.of(list, asTargets, brief, summary)
                .filter(chosen -> chosen)
                .count();
    }

    /** Returns the machine filters as the equivalent keys of a job. */
    Mapping requirements() {
        return Mapping.of(
                Fields.given(
                        "machine_type",
                        types,
                        "os_type",
                        osType,
                        "os_version",
                        osVersion,
                        "arch",
                        arch,
                        "labels",
                        labels),
                Origin.FLAGS);
    }

    void show(LabOptions machines, Optional<String> owner, Workspace workspace, Terminal terminal) {
        if (all && (owner.isPresent() || machines.namesAny())) {
            throw new InputException("--all cannot be combined with --owner or with names of machines.");
        }
        Optional<String> whose = owner.or(
                () -> Optional.of(workspace.defaultOwner()).filter(any -> !all && !summary && !machines.namesAny()));
        List<Host> hosts = (machines.namesAny()
                        ? machines.hosts(workspace.store(), terminal)
                        : workspace.store().hosts().all())
                .stream()
                        .filter(host -> whose.map(host::isLockedBy).orElse(true))
                        .filter(filter())
                        .toList();
        if (list) {
            terminal.json(hosts.stream().map(LabJson.HostEntry::of).toList());
        } else if (asTargets) {
            terminal.result(targets(
                    hosts,
                    target -> target.replaceAll(
                            "^" + Pattern.quote(workspace.site().testUser()) + "@", "")));
        } else if (brief) {
            int width =
                    hosts.stream().mapToInt(host -> host.name().length()).max().orElse(1);
            hosts.forEach(host -> terminal.result(StringUtils.rightPad(host.name(), width)
                    + " %-4s %-8s %s \"%s\""
                            .formatted(
                                    host.up() ? "up" : "down",
                                    host.lock().isPresent() ? "locked" : "unlocked",
                                    host.lock().map(Host.Lock::owner).orElse("None"),
                                    StringUtils.normalizeSpace(host.description()))));
        } else {
            summarise(hosts, terminal);
        }
    }

    private Predicate<Host> filter() {
        Demand demand = Demand.of(1, requirements());
        Mapping wanted = YamlReader.parse(query, "--json-query").asMapping("the query");
        return host -> demand.isMetBy(host)
                && host.description().contains(text)
                && status.map(state -> host.up() == (state == State.UP)).orElse(true)
                && locked.map(answer -> host.lock().isPresent() == (answer == YesOrNo.YES))
                        .orElse(true)
                && wanted.entries().stream()
                        .allMatch(entry -> holds(
                                Json.tree(LabJson.HostEntry.of(host)).asMapping("a host"),
                                entry.key().text(),
                                entry.value()));
    }

    /**
     * Whether the host has this value. In paddles, vm_host is an object, so a query may give an object with its name.
     */
    private static boolean holds(Mapping host, String key, Value wanted) {
        Value plain = wanted instanceof Mapping keys ? keys.get("name").orElse(wanted) : wanted;
        return host.has(key)
                && host.get(key).map(CanonicalJson::of).orElse("null").equals(CanonicalJson.of(plain));
    }

    static String targets(List<Host> hosts, UnaryOperator<String> spelling) {
        Map<String, Object> targets = new LinkedHashMap<>();
        hosts.forEach(host -> targets.putAll(Fields.of(spelling.apply(host.target()), host.hostKey())));
        return YamlWriter.write(Map.of("targets", targets)).stripTrailing();
    }

    private static void summarise(List<Host> hosts, Terminal terminal) {
        BiConsumer<List<String>, List<Host>> row = (key, some) -> terminal.result("%-8s %5d %3d  %s"
                .formatted(
                        key.get(0), some.size(), some.stream().filter(Host::up).count(), key.get(1))
                .stripTrailing());
        terminal.result("TYPE     COUNT  UP  OWNER");
        hosts.stream()
                .collect(groupingBy(
                        host -> List.of(
                                host.traits().machineType(),
                                host.lock().map(Host.Lock::owner).orElse("(free)")),
                        () -> new TreeMap<>(Comparator.comparing(Object::toString)),
                        Collectors.toList()))
                .forEach(row);
        terminal.result("           --- ---");
        row.accept(List.of("", ""), hosts);
    }
}
