package io.loligo.runner.tasks.packages;

import io.loligo.facets.Words;
import io.loligo.facets.yaml.Entry;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Scalar;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Command;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.Node;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Installs a kernel and boots it. A job's top-level {@code kernel} is planned as this task. */
public record Kernel() implements Task {
    private static final List<String> SOURCES = List.of("package", "file", "url", "deb", "rpm");
    private static final List<String> BUILDS = Builds.REVISIONS;
    private static final List<String> KEYS = Stream.of(SOURCES, BUILDS, List.of("version", "kdb", "flavor", "hwe"))
            .flatMap(List::stream)
            .toList();

    /** A kernel to boot. The release, if the job gives one, is what {@code uname -r} must print. */
    private record Wanted(KernelPackage source, Optional<String> release) {}

    private record Choice(Predicate<Node> hosts, Optional<Wanted> kernel) {}

    @Override
    public String name() {
        return "kernel";
    }

    @Override
    public String help() {
        return """
            Installs a kernel, reboots into it, and checks that it runs.

              kernel: {package: linux-image-rt-amd64}         # or file: PATH, or url: URL
              kernel: {branch: testing}                       # or tag, sha1: a build in the site's shaman
              kernel: {hwe: true}                             # Ubuntu's newer kernel; no effect on other systems
              kernel:
                client: {file: linux-image.deb}               # by role or type of role; a later entry wins
                client.1: {url: URL, version: 6.1.0-9-amd64}  # what 'uname -r' must print; default: read from the package

            As a top-level key of the job, 'kernel' runs before all tasks. With no source, or with 'branch: distro', a node
            keeps its image's kernel. A node that already runs the kernel is not rebooted. Unwinding undoes nothing.

            'flavor' selects a shaman build (default: default). 'deb' and 'rpm' mean the same as 'file'. 'kdb' has no effect.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        Mapping keys = plan.overridden(name(), expanded(config));
        Mapping general = keys;
        List<Choice> choices = new ArrayList<>();
        for (Entry<Value> entry : keys.entries()) {
            String key = entry.key().text();
            if (!KEYS.contains(key) && Words.nearMiss(key, KEYS).isEmpty()) {
                general = general.without(key);
                Mapping own = expanded(entry.value());
                Optional<Wanted> kernel = wanted(
                        own.has("hwe") ? own : own.with("hwe", keys.get("hwe").orElse(Value.of(false, own.origin()))),
                        plan);
                // Ceph's suites name kernels for roles that only some of their jobs have.
                if (SOURCES.stream().anyMatch(own::has)
                        || plan.roles().stream().flatMap(List::stream).anyMatch(role -> role.answersTo(key))) {
                    choices.add(0, new Choice(plan.hosts(entry.key()), kernel));
                } else if (kernel.isPresent()) {
                    plan.warn(
                            entry.key().origin() + ": no node has the role '" + key + "', so its kernel is not used.");
                }
            }
        }
        choices.add(new Choice(node -> true, wanted(general, plan)));
        if (choices.stream().allMatch(choice -> choice.kernel.isEmpty())) {
            return Step.NOTHING;
        }
        plan.requireRealMachines(config, "'kernel' replaces the kernel of the machine");
        return context -> context.atOnce(context.nodes(), node -> {
            Optional<Wanted> kernel = choices.stream()
                    .filter(choice -> choice.hosts.test(node))
                    .findFirst()
                    .flatMap(Choice::kernel);
            if (kernel.isPresent()) {
                boot(kernel.get(), Packager.of(node), context);
            }
        });
    }

    private static Mapping expanded(Value config) {
        if (config instanceof Scalar text && !text.isNull()) {
            return Mapping.of(
                    Map.of(
                            text.text().equals("distro")
                                    ? "branch"
                                    : text.text().matches(".*(/.*|\\.deb|\\.rpm)") ? "file" : "package",
                            text),
                    text.origin());
        }
        return config.asMapping("the config of 'kernel'");
    }

    /** Returns the kernel that the keys select, or empty to keep the image's own kernel. */
    private Optional<Wanted> wanted(Mapping keys, Plan plan) throws InterruptedException {
        keys.allowOnly("'kernel'", KEYS);
        Optional<KernelPackage> source = source(keys, plan);
        if (source.isEmpty() && keys.get("version").filter(PythonText::isTruthy).isPresent()) {
            throw keys.originOf("version")
                    .problem(
                            "Loligo does not look up a kernel by 'version'. Give its 'package', 'file', 'url' or 'branch'.");
        }
        return source.map(found -> new Wanted(found, keys.text("version")));
    }

    private Optional<KernelPackage> source(Mapping keys, Plan plan) throws InterruptedException {
        List<String> sources =
                SOURCES.stream().filter(key -> keys.get(key).isPresent()).toList();
        if (sources.size() > 1) {
            throw keys.originOf(sources.get(1)).problem("a kernel has one source, but this has " + sources + ".");
        } else if (sources.size() == 1) {
            Value source = keys.get(sources.get(0)).orElseThrow();
            return Optional.of(
                    sources.get(0).equals("package")
                            ? new KernelPackage.Named(Packager.packageName(source))
                            : new KernelPackage.LocalFile(plan.file(source)));
        }
        return BUILDS.stream()
                .filter(key -> !keys.text(key).orElse("distro").equals("distro"))
                .findFirst()
                .<KernelPackage>map(key -> new KernelPackage.Build(Builds.kernel(keys, key, plan)))
                .or(() -> keys.get("hwe")
                        .filter(PythonText::isTruthy)
                        .map(any -> new KernelPackage.HardwareEnablement()));
    }

    private static void boot(Wanted kernel, Packager packager, Context context) throws InterruptedException {
        Node node = packager.node();
        Optional<String> installed = kernel.source.install(packager);
        if (installed.isEmpty()) {
            context.log(node.name() + " keeps its own kernel.");
            return;
        }
        String found = installed.get();
        String release = kernel.release.orElse(found);
        if (release.isEmpty()) {
            throw new TaskFailure("The package holds no kernel that Loligo can find on " + node.name()
                    + ". If it has one, give its 'version'.");
        }
        if (!running(node).equals(release)) {
            node.run(packager.call("boot_next", List.of(found.isEmpty() ? release : found)));
            node.reboot(Node.REBOOT_TIME);
        }
        String running = running(node);
        if (!running.equals(release)) {
            throw new TaskFailure(node.name() + " booted the kernel " + running + ", not " + release);
        }
        context.log(node.name() + " runs the kernel " + release + ".");
    }

    private static String running(Node node) throws InterruptedException {
        return node.output(Command.of("uname", "-r")).strip();
    }
}
