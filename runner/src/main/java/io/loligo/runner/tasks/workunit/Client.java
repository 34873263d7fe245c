package io.loligo.runner.tasks.workunit;

import io.loligo.facets.Words;
import io.loligo.facets.job.Role;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Script;
import io.loligo.runner.task.TaskFailure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs the workunits of one role. */
final class Client {
    private static final Script SCRIPT = Script.of(Client.class, "workunit.sh");

    private final Role role;
    private final Node node;
    private final Settings settings;
    private final String clone;
    private final String mount;
    private final String own;
    private List<String> executables = List.of();
    private volatile boolean failed;

    /** The options that all roles share. The timeout is in seconds, and 0 means none. */
    record Settings(
            Tree tree,
            Optional<String> subdir,
            List<String> env,
            double timeout,
            boolean cleanup,
            boolean raisesLimits) {
        static Settings of(Mapping keys, Tree tree) {
            List<String> env = new ArrayList<>();
            for (Entry<Value> variable : keys.mapping("env").entries()) {
                if (!Command.isVariableName(variable.key().text())) {
                    throw variable.key().origin().problem(variable.key().kind() + " cannot be the name of a variable.");
                }
                env.add(variable.key().text() + "="
                        + variable.value()
                                .asText("the value of " + variable.key().kind()));
            }
            if (keys.text("subdir")
                    .filter(path -> path.matches("/.*|(.*/)?\\.\\.(/.*)?|[./]*"))
                    .isPresent()) {
                throw keys.originOf("subdir").problem("'subdir' must be a directory below the mount point.");
            }
            return new Settings(
                    tree,
                    keys.text("subdir"),
                    env,
                    keys.duration("timeout").orElse(Duration.ofHours(3)).toMillis() / 1000.0,
                    keys.flag("cleanup").orElse(true),
                    !keys.flag("no_coverage_and_limits").orElse(false));
        }
    }

    Client(Role role, Node node, Settings settings) {
        this.role = role;
        this.node = node;
        this.settings = settings;
        this.clone = node.testDirectory() + "/clone." + role.name().replace('/', '_');
        this.mount = node.mountPoint(role);
        this.own = mount + "/" + settings.subdir.orElse("client." + role.id().replace('/', '_'));
    }

    /**
     * Copies the workunits to the node, and creates the working directory. The copy is removed when {@code task}
     * unwinds, and the new directories when {@code directoryOwner} does.
     */
    void prepare(Context task, Context directoryOwner) throws InterruptedException {
        String missing = node.output(SCRIPT.call("first_missing", mount, own)).strip();
        if (!missing.isEmpty() && (settings.cleanup || missing.equals(mount))) {
            directoryOwner.onUnwind(() -> {
                if (!failed && !directoryOwner.leavesFiles()) {
                    node.remove(missing);
                }
            });
        }
        asLoginOrRoot(SCRIPT.call("make_own_directory", own, node.ssh().user()));
        task.onUnwind(() -> {
            if (!task.leavesFiles()) {
                node.remove(clone);
            }
        });
        executables = List.of(node.output(SCRIPT.call("unpack_and_list", clone, settings.tree.basedir())
                        .readingDirectory(settings.tree.root()))
                .split("\0"));
    }

    void run(List<Spec> specs, Context context) throws InterruptedException {
        for (Spec spec : specs) {
            if (spec.select(executables).isEmpty()) {
                throw new TaskFailure(spec.errorMessage());
            }
            for (String unit : spec.select(executables)) {
                context.log("Running workunit " + unit + " on " + role + "...");
                run(unit, spec.arguments(), spec.scansReports(), context);
            }
        }
    }

    private void run(String unit, List<String> arguments, boolean scansReports, Context context)
            throws InterruptedException {
        String scratch = settings.subdir.isPresent() ? own : own + "/tmp";
        List<String> words = new ArrayList<>(List.of(
                "env",
                "CEPH_CLI_TEST_DUP_COMMAND=1",
                "CEPH_REF=" + settings.tree.revision(),
                "CEPH_ID=" + role.id(),
                "CEPH_CLIENT_ID=" + role.id(),
                "CEPH_ARGS=--cluster=" + role.cluster(),
                "CEPH_BASE=" + clone,
                "CEPH_ROOT=" + clone,
                "CEPH_MNT=" + mount));
        words.addAll(settings.env);
        words.add(clone + "/" + settings.tree.basedir() + "/" + unit);
        words.addAll(arguments);
        Command command = SCRIPT.call(
                "run_unit",
                Stream.concat(Stream.of(scratch, "" + settings.timeout, "" + settings.raisesLimits), words.stream())
                        .toList());
        long start = System.nanoTime();
        try {
            node.run(command.shownAs(Command.quote(
                            words.subList(words.size() - arguments.size() - 1 - settings.env.size(), words.size())))
                    .with("LOLIGO_ROLE", role.name())
                    .labelled("workunit test " + unit));
        } catch (TaskFailure e) {
            failed = true;
            context.addCase(
                    caseName(unit, arguments),
                    Duration.ofNanos(System.nanoTime() - start),
                    Optional.of(Words.cause(e)));
            throw scansReports ? UnitTestReports.explain(e, node, context) : e;
        }
        context.addCase(caseName(unit, arguments), Duration.ofNanos(System.nanoTime() - start), Optional.empty());
        if (settings.cleanup && settings.subdir.isEmpty()) {
            node.remove(scratch);
        }
    }

    private static String caseName(String unit, List<String> arguments) {
        return (unit + " " + Command.quote(arguments)).strip();
    }

    /** Retries a failed command as root, since a mount may belong to root, and a script may have used sudo. */
    private void asLoginOrRoot(Command command) throws InterruptedException {
        try {
            node.run(command);
        } catch (TaskFailure e) {
            node.run(command.asRoot());
        }
    }
}
