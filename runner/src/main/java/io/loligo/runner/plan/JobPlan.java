package io.loligo.runner.plan;

import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Sequence;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.remote.Targets;
import io.loligo.runner.remote.ssh.Login;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Plans one job's tasks. An invalid task is added to the problems, and planning goes on. */
final class JobPlan implements Plan {
    private static final String TIMEOUT = "timeout";

    private static final String NAME = "name";

    private final Mapping job;
    private final List<List<Role>> roles;
    private final Mapping site;
    private final Catalog catalog;
    private final Sources sources;
    private final boolean localCloud;
    private final Consumer<String> warnings;
    private final List<Step> beforeTasks = new ArrayList<>();
    private final Set<String> problems = new LinkedHashSet<>();
    private final Set<String> missingTasks = new HashSet<>();
    private final Map<String, Path> files = new ConcurrentSkipListMap<>();
    private final Map<Class<?>, Object> shared = new HashMap<>();
    private final Set<String> following = new LinkedHashSet<>();
    private final Map<String, Step> referenced = new HashMap<>();

    /** The settings and services that are the same for every job that is planned. */
    record PlanContext(Mapping site, Catalog catalog, Sources sources, boolean localCloud, Consumer<String> warnings) {}

    JobPlan(Mapping job, List<List<Role>> roles, PlanContext planContext) {
        this.job = job;
        this.roles = roles;
        this.site = planContext.site;
        this.catalog = planContext.catalog;
        this.sources = planContext.sources;
        this.localCloud = planContext.localCloud;
        this.warnings = planContext.warnings;
    }

    @Override
    public Mapping site() {
        return site;
    }

    Set<String> problems() {
        return problems;
    }

    Set<String> missingTasks() {
        return missingTasks;
    }

    /** Returns the file that each relative path was resolved to. */
    Map<String, Path> files() {
        return files;
    }

    /** The top-level keys that tasks refer to. */
    Set<String> referenced() {
        return referenced.keySet();
    }

    /** Plans a list of tasks, and puts in front of them the shared set-up steps that they have asked for. */
    List<Step> tasks(List<Value> entries) throws InterruptedException {
        List<Step> steps = entries(entries);
        return Stream.concat(beforeTasks.stream(), steps.stream()).toList();
    }

    @Override
    public void beforeTasks(Step step) {
        beforeTasks.add(step);
    }

    @Override
    public void warn(String message) {
        warnings.accept(message);
    }

    @Override
    public Mapping job() {
        return job;
    }

    @Override
    public List<List<Role>> roles() {
        return roles;
    }

    @Override
    public <T> T checked(Check<T> check, T otherwise) throws InterruptedException {
        try {
            return check.get();
        } catch (InputException e) {
            problems.addAll(e.problems());
            return otherwise;
        } catch (Sources.NotFetched e) {
            return otherwise;
        }
    }

    @Override
    public Role role(Value name) {
        Role role = new Role(name.asText("a role"));
        long nodes = roles.stream().filter(node -> node.contains(role)).count();
        if (nodes == 0) {
            noSuch(
                    name,
                    "the role",
                    roles.stream().flatMap(List::stream).map(Role::name).toList());
        } else if (nodes > 1) {
            problems.add(name.origin() + ": " + nodes + " nodes have the role '" + role
                    + "'. Give each its own id in 'roles'.");
        }
        return role;
    }

    @Override
    public Predicate<Node> hosts(Value names) {
        List<String> known = Stream.concat(
                        roles.stream().flatMap(List::stream).flatMap(role -> Stream.of(role.name(), role.type())),
                        Targets.listed(job).stream()
                                .map(target -> Login.parse(target.key().text()).host())
                                .flatMap(host -> Stream.of(host, Targets.shortName(host))))
                .toList();
        List<String> wanted = new ArrayList<>();
        for (Value name : names.asOneOrMore()) {
            wanted.add(name.asText("a role or a host"));
            if (!known.contains(name.asText("it")) && !name.asText("it").equals("all")) {
                noSuch(name, "the role or name", known);
            }
        }
        if (roles.isEmpty() && wanted.contains("all")) {
            problems.add(names.origin() + ": the job has no nodes to run this on. Give it 'roles'.");
        }
        return node -> wanted.isEmpty()
                || wanted.stream()
                        .anyMatch(name -> name.equals("all")
                                || node.names().contains(name)
                                || (known.contains(name)
                                        && Targets.shortName(node.ssh().host()).equals(name))
                                || node.roles().stream().anyMatch(role -> role.answersTo(name)));
    }

    private void noSuch(Value name, String what, List<String> known) {
        problems.add(name.origin() + ": no node has " + what + " " + name.kind() + ". "
                + (roles.isEmpty() ? "Give the job 'roles'." : Words.suggest(name.asText("it"), Set.copyOf(known))));
    }

    @Override
    public Path file(Value name) throws InterruptedException {
        remember(name);
        return sources.file(name, job);
    }

    @Override
    public Path checkout(Value repository, String revision) throws InterruptedException {
        remember(repository);
        return sources.checkout(repository, revision, job);
    }

    @Override
    public String commit(Value repository, String revision) throws InterruptedException {
        return sources.commit(repository, revision, job);
    }

    private void remember(Value name) {
        Sources.local(name, job)
                .filter(any -> !name.asText("it").startsWith("/"))
                .ifPresent(path -> files.put(name.asText("it"), path));
    }

    @Override
    public <T> T shared(Class<T> type, Supplier<T> first) {
        return type.cast(shared.computeIfAbsent(type, any -> first.get()));
    }

    @Override
    public boolean isOnLocalCloud() {
        return localCloud;
    }

    @Override
    public void requireRealMachines(Value where, String reason) {
        if (localCloud) {
            problems.add(
                    where.origin() + ": " + reason
                            + ", and on the local cloud that is your own computer. Run this job on a real cloud, or on targets.");
        }
    }

    @Override
    public Step entry(Value entry) throws InterruptedException {
        return checked(() -> entry instanceof Scalar.Text key ? reference(key) : task(entry), Step.NOTHING);
    }

    /** Plans a built-in task that Loligo adds by itself, and so does not show among the job's tasks. */
    Step unlisted(String name, Value config) throws InterruptedException {
        return checked(
                () -> catalog.find(new Scalar.Text(name, Origin.BUILT_IN), job).plan(config, this), Step.NOTHING);
    }

    private Step task(Value entry) throws InterruptedException {
        Mapping written = entry.asMapping("a task");
        // "name" and "timeout" are options only beside another key, since a user's own task may have either name.
        Mapping withoutTimeout = written.keys().size() > 1 ? written.without(TIMEOUT) : written;
        Mapping mapping = withoutTimeout.keys().size() > 1 ? withoutTimeout.without(NAME) : withoutTimeout;
        String title = mapping.has(NAME)
                ? ""
                : checked(() -> StringUtils.normalizeSpace(written.text(NAME).orElse("")), "");
        if (mapping.keys().size() != 1) {
            throw entry.origin()
                    .problem("a task must have exactly one key, its name, but this has " + mapping.keys()
                            + ". Put a dash before each task, and indent its config further than its name.");
        }
        Entry<Value> use = mapping.entries().iterator().next();
        if (catalog.lookUp(use.key().text(), job).isEmpty()) {
            missingTasks.add(use.key().text());
        }
        Task task = catalog.find(use.key(), job);
        Value config = use.value();
        Optional<Duration> timeout = checked(() -> written.duration(TIMEOUT), Optional.empty());
        if (config instanceof Mapping keys && keys.has(TIMEOUT) && !task.readsTimeout()) {
            timeout = checked(() -> keys.duration(TIMEOUT), Optional.empty());
            config = keys.without(TIMEOUT);
        }
        Step step = task.plan(config, this);
        return step == Step.NOTHING
                ? step
                : new NamedStep(use.key().text(), title, step, timeout.filter(limit -> !limit.isZero()));
    }

    private Step reference(Scalar.Text key) throws InterruptedException {
        String name = key.text();
        Step known = referenced.get(name);
        if (known != null) {
            return known;
        }
        Value target = job.get(name)
                .orElseThrow(
                        () -> key.origin()
                                .problem(
                                        "'" + name + "' names no top-level key of the job. "
                                                + (catalog.of(job).containsKey(name)
                                                        ? "For the task, add a colon."
                                                        : Words.nearMiss(name, job.keys())
                                                                .map(meant -> "Did you mean '" + meant + "'?")
                                                                .orElse(
                                                                        "If it is in another file of the suite, a file called % must join the two."))));
        if (!following.add(name) || following.size() > Limits.NESTING) {
            throw key.origin()
                    .problem("'" + name + "' leads back to itself by way of " + following
                            + ". Remove one of these references.");
        }
        Step step = target instanceof Sequence list ? sequence(name, entries(list.items())) : entry(target);
        following.remove(name);
        referenced.put(name, step);
        return step;
    }

    private static Step sequence(String name, List<Step> steps) {
        return new NamedStep(name, "", context -> context.run(steps), Optional.empty());
    }
}
