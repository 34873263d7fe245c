package io.loligo.runner.tasks.workunit;

import static java.util.Objects.requireNonNull;

import io.loligo.facets.InputException;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs scripts from the suite's repository. */
public final class Workunit implements Task {
    private static final List<String> REVISIONS = List.of("suite_sha1", "suite_branch", "sha1", "tag", "branch");
    private static final List<String> KEYS = Stream.concat(
                    REVISIONS.stream(),
                    Stream.of(
                            "clients",
                            "repo",
                            "basedir",
                            "subdir",
                            "env",
                            "timeout",
                            "cleanup",
                            "no_coverage_and_limits"))
            .toList();

    @Override
    public String name() {
        return "workunit";
    }

    @Override
    public String help() {
        return """
            Runs executables from the suite, or from a git repository, on client roles.

              - workunit:
                  clients:                        # required
                    client.0: [fs/one.sh --fast]  # files or directories under basedir, with arguments
                    all: [smoke]                  # run after the named roles, on every client at once
                  env: {DEPTH: 3}                 # environment variables
                  timeout: 3h                     # for each script, and 0 for none; default: 3h
                  basedir: qa/workunits           # default: qa/workunits, or else workunits
                  repo: URL                       # default: the suite's
                  branch: main                    # or tag, sha1, suite_branch, suite_sha1

            Each script runs as the login user, in a new directory $TESTDIR/mnt.<id>/client.<id>/tmp. With 'subdir', it runs in
            that directory below the mount point instead. 'cleanup: false' keeps those directories for later tasks. If basedir
            has a Makefile, make runs first. Core dumps are enabled, unless 'no_coverage_and_limits' is true.
            """;
    }

    @Override
    public boolean readsTimeout() {
        return true;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping own = config.asMapping("the config of 'workunit'");
        Mapping keys = plan.overridden(name(), own).allowOnly("'workunit'", KEYS);
        Map<Role, List<Spec>> named = new LinkedHashMap<>();
        List<Spec> forAll = new ArrayList<>();
        List<Role> clients = new ArrayList<>();
        for (Entry<Value> entry : keys.mapping("clients").entries()) {
            List<Spec> specs = entry
                    .value()
                    .asList("the workunits of '" + entry.key().text() + "'")
                    .stream()
                    .map(Spec::parse)
                    .toList();
            if (specs.isEmpty()) {
                plan.warn(entry.key().origin() + ": '" + entry.key().text()
                        + "' has no workunits, so nothing runs there. Put a list of them under it.");
            }
            if (entry.key().text().equals("all")) {
                forAll.addAll(specs);
                clients.addAll(plan.rolesOfType("client", entry.key()));
            } else {
                named.put(plan.role(entry.key()), specs);
            }
        }
        List<Spec> specs = Stream.concat(named.values().stream().flatMap(List::stream), forAll.stream())
                .toList();
        if (specs.isEmpty()) {
            throw config.origin()
                    .problem("'workunit' has nothing to run. Give it 'clients', as in {clients: {all: [smoke.sh]}}.");
        }
        Tree tree = tree(own, keys, plan);
        InputException.throwIfAny(tree.unmatched(specs));
        tree.skippedScripts(specs).forEach(plan::warn);
        Client.Settings settings = Client.Settings.of(keys, tree);
        return context -> {
            Map<Role, Client> all = new LinkedHashMap<>();
            Stream.concat(named.keySet().stream(), clients.stream())
                    .forEach(role -> all.putIfAbsent(role, new Client(role, context.node(role), settings)));
            context.run(List.of(inner -> {
                inner.atOnce(
                        all.values(),
                        client -> client.prepare(inner, keys.flag("cleanup").orElse(true) ? inner : context));
                inner.atOnce(
                        named.entrySet(),
                        each -> requireNonNull(all.get(each.getKey())).run(each.getValue(), inner));
                for (Spec spec : forAll) {
                    inner.atOnce(clients, role -> requireNonNull(all.get(role)).run(List.of(spec), inner));
                }
            }));
        };
    }

    /**
     * Finds the workunits in the suite or in a checkout. A revision in the task's own config takes precedence over any
     * in the overrides.
     */
    private Tree tree(Mapping own, Mapping keys, Plan plan) throws InterruptedException {
        Optional<String> revision = revision(own).or(() -> revision(keys).filter(any -> !own.has("repo")));
        List<Path> roots = LocalHost.suiteDirectories(plan.job());
        Optional<Tree> inSuite = roots.stream()
                // Ceph's workunits use files from all over its repository, so copying only 'qa' is not enough.
                .filter(root -> !(root.endsWith("qa")
                        && Files.exists(root.resolve("tasks/ceph.py"))
                        && roots.contains(root.getParent())
                        && keys.text("basedir").orElse("qa/").startsWith("qa/")))
                .flatMap(root -> Tree.in(root, keys, revision.orElse("HEAD")).stream())
                .findFirst();
        Optional<Value> repository = keys.get("repo")
                .or(() -> plan.job().get("suite_repo"))
                .or(() -> plan.site()
                        .text("ceph_qa_suite_git_url")
                        .or(() -> plan.site().text("ceph_git_url"))
                        .or(() -> roots.stream()
                                .filter(root -> revision(own).isPresent() && Files.exists(root.resolve(".git")))
                                .findFirst()
                                .map(Path::toString))
                        .map(url -> Value.of(url, own.origin())));
        if (inSuite.isPresent()
                && !keys.has("repo")
                && (revision.isEmpty() || (repository.isEmpty() && revision(own).isEmpty()))) {
            return inSuite.get();
        }
        String basedir = keys.text("basedir").orElse("qa/workunits or workunits");
        Path checkout = plan.checkout(
                repository.orElseThrow(
                        () -> own.origin()
                                .problem(
                                        "'workunit' "
                                                + (inSuite.isPresent()
                                                        ? "names a revision"
                                                        : "finds no " + basedir + " in the suite")
                                                + ", and no repository is known. Give it 'repo', or use --suite-repo or --suite-path.")),
                revision.orElse("HEAD"));
        return Tree.in(checkout, keys, revision.orElse("HEAD"))
                .orElseThrow(() -> own.origin()
                        .problem("the repository of 'workunit' has no " + basedir + ". Give it 'basedir'."));
    }

    private static Optional<String> revision(Mapping keys) {
        return REVISIONS.stream().flatMap(key -> keys.text(key).stream()).findFirst();
    }
}
