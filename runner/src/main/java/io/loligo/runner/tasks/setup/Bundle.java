package io.loligo.runner.tasks.setup;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Concurrent;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.TaskConfig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Unpacks a tarball or a directory into a directory in {@code $TESTDIR}. The source is a path, a URL or a git revision.
 *
 * @param tree the checkout that contains {@code name}, if the source is in git
 */
public record Bundle(Value name, Optional<Path> tree, String into, Predicate<Node> hosts, Plan plan) implements Step {
    private static final String ARCH = "{arch}";

    /**
     * Parses the config, and checks that the source exists. A path that depends on the architecture is checked only
     * when the task runs, unless the job sets {@code arch}.
     */
    public static Bundle of(Value config, String usualPlace, Plan plan) throws InterruptedException {
        Mapping keys = TaskConfig.shorthand(config, "path")
                .allowOnly("a bundle", List.of("path", "url", "repo", "revision", "into", "hosts"));
        Optional<Path> tree = keys.has("repo")
                ? Optional.of(plan.checkout(
                        TaskConfig.required(keys, "repo"), keys.text("revision").orElse("HEAD")))
                : Optional.empty();
        String into = keys.text("into").orElse(usualPlace);
        if (!into.matches("\\w[\\w.-]*") || into.equals("archive")) {
            throw keys.originOf("into").problem("'into' must be the name of a new directory in $TESTDIR.");
        }
        Value name = keys.get("url")
                .or(() -> keys.get("path"))
                .or(() -> tree.map(any -> Value.of(".", keys.origin())))
                .orElseGet(() -> TaskConfig.required(keys, "path"));
        Bundle bundle = new Bundle(name, tree, into, TaskConfig.hosts(keys, plan), plan);
        if (!name.asText("a bundle").contains(ARCH) || plan.job().text("arch").isPresent()) {
            bundle.find(plan.job().text("arch").orElse(""));
        }
        return bundle;
    }

    public Bundle on(Predicate<Node> nodes) {
        return new Bundle(name, tree, into, nodes, plan);
    }

    @CanIgnoreReturnValue
    private Path find(String arch) throws InterruptedException {
        String path = name.asText("a bundle").replace(ARCH, arch);
        return tree.isEmpty()
                ? plan.file(Value.of(path, name.origin()))
                : Optional.of(tree.get().resolve(path).normalize())
                        .filter(found -> found.startsWith(tree.get()) && Files.exists(found))
                        .orElseThrow(
                                () -> name.origin().problem("that revision of the repository has no " + path + "."));
    }

    @Override
    public void start(Context context) throws InterruptedException {
        context.onUnwind(
                () -> Concurrent.onEach(context.nodes(hosts), node -> node.remove(node.testDirectory() + "/" + into)));
        context.atOnce(context.nodes(hosts), node -> {
            Path source = find(
                    name.asText("a bundle").contains(ARCH)
                            ? node.output(Command.of("uname", "-m")).replaceAll("\\W", "")
                            : "");
            Command unpack = SetupTasks.SCRIPT
                    .call("unpack", into)
                    .shownAs("tar -C $TESTDIR/" + into + " -xf " + source.getFileName());
            node.run(Files.isDirectory(source) ? unpack.readingDirectory(source) : unpack.reading(source));
        });
    }
}
