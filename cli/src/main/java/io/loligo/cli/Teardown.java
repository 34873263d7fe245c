package io.loligo.cli;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.Controllers;
import io.loligo.provisioner.openstack.Inventory;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.runner.store.Runs;
import io.loligo.runner.store.Store;
import io.loligo.runner.task.Command;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import picocli.CommandLine.Option;

/** Deletes a cluster or a part of it, says what went, and stops the servers that have nothing left to do. */
record Teardown(Workspace workspace, ChosenCloud chosen) {
    /** The flags that narrow it. */
    static final class Options {
        @Option(
                names = "--run",
                paramLabel = "RUN",
                description = "With --teardown, only this run's: its name, a part that only its name has, or 'latest'.")
        Optional<String> run = Optional.empty();

        @Option(names = "--expired", description = "With --teardown, only what has outlasted its --keep-for.")
        boolean expired;

        @Option(names = "--force", description = "With --teardown, also the machines of a run that is still going.")
        boolean force;

        boolean narrows() {
            return run.isPresent() || expired;
        }
    }

    /** After a run of this process. Another that is going on in the same cluster is spared. */
    void afterRun(String run, boolean justUploaded) throws InterruptedException {
        run(new Options(), false, Optional.of(run), justUploaded);
    }

    ExitCode run(Options options, boolean dryRun, boolean justUploaded) throws InterruptedException {
        return run(options, dryRun, Optional.empty(), justUploaded);
    }

    /** @param justUploaded whether a link was printed that the local cloud may have to serve */
    private ExitCode run(Options options, boolean dryRun, Optional<String> own, boolean justUploaded)
            throws InterruptedException {
        Cloud cloud = chosen.enter();
        boolean endsController = isPlain(options, own) && !dryRun;
        if (endsController) {
            new ControllerUse(workspace, chosen).bringHome(options.force);
        }
        ExitCode exit = sweep(cloud, options, dryRun, own, justUploaded);
        if (endsController && !chosen.isLocal()) {
            new Controllers(cloud).deleteCredentials(name -> Terminal.result("Deleted application credential " + name));
        }
        return exit;
    }

    private ExitCode sweep(Cloud cloud, Options options, boolean dryRun, Optional<String> own, boolean justUploaded)
            throws InterruptedException {
        Inventory inventory = cloud.inventory();
        // Only a teardown of its own fetches the controller's results first.
        Predicate<Marks> asked = selection(options, inventory)
                .and(job -> isPlain(options, own) || !job.run().equals(Controllers.RUN));
        Set<String> live = options.force
                ? Set.of()
                : inventory.liveRuns(asked.and(job -> !own.equals(Optional.of(job.run()))), Terminal::progress);
        // A run that starts meanwhile has not been looked at.
        Set<String> runs = inventory.runs();
        Predicate<Marks> wanted = asked.and(job -> runs.contains(job.run()) && !live.contains(job.run()));
        List<Resource> resources = new ArrayList<>(dryRun ? inventory.of(wanted) : List.of());
        resources.forEach(resource -> Terminal.result("Would delete " + describe(resource)));
        if (!dryRun && !inventory.of(wanted).isEmpty()) {
            cloud.tearDown(wanted, resource -> {
                resources.add(resource);
                workspace.store().machines().gone(List.of(resource.id()));
                Terminal.result("Deleted " + describe(resource));
            });
        }
        boolean whole = !options.narrows() && live.isEmpty();
        if (resources.isEmpty() || !dryRun) {
            confirm(cloud, resources, whole);
        }
        List<Marks> neighbours = cloud.neighbours();
        listLeftAlone(neighbours);
        if (whole && !dryRun) {
            workspace.store().machines().allGone(cloud.scope());
            stopServers(neighbours.isEmpty() && !justUploaded);
        }
        live.forEach(run -> Terminal.error(
                "The run " + run + " is still going, so its machines were left. Stop it first, or add --force."));
        return live.isEmpty() || options.expired ? ExitCode.PASSED : ExitCode.BAD_INPUT;
    }

    private static boolean isPlain(Options options, Optional<String> own) {
        return !options.narrows() && own.isEmpty();
    }

    private static void confirm(Cloud cloud, List<Resource> deleted, boolean whole) {
        Terminal.result((deleted.isEmpty() ? "Nothing to delete" : "Confirmed gone")
                + (whole ? ": the " + cloud.cluster() + " has no server, volume, address or security group." : "."));
    }

    private static void listLeftAlone(List<Marks> neighbours) {
        neighbours.stream()
                .collect(groupingBy(
                        marks -> Command.quote(List.of("--name", marks.cluster(), "--owner", marks.owner())),
                        TreeMap::new,
                        Collectors.counting()))
                .forEach((flags, servers) ->
                        Terminal.result("Left alone: " + Words.count(servers, "server") + " of " + flags));
    }

    private Predicate<Marks> selection(Options options, Inventory inventory) {
        Set<Marks> expired = inventory.expired();
        // A worker adds its own id to the run's name, after a slash.
        UnaryOperator<String> plain = name -> name.replaceAll("/.*", "");
        Set<String> known = inventory.runs().stream().map(plain).collect(toSet());
        Optional<String> run = options.run.map(wanted -> {
            List<String> matches = known.stream()
                    .filter(name -> known.contains(wanted) ? name.equals(wanted) : name.contains(wanted))
                    .toList();
            if (matches.size() == 1 && !wanted.equals(Runs.LATEST)) {
                return matches.get(0);
            } else if (matches.size() > 1
                    || (!inventory.runs().isEmpty()
                            && workspace.store().runs().newest(1).isEmpty())) {
                throw new InputException(
                        "'" + wanted + "' does not name one of the runs that have something in the cloud: "
                                + Words.choices(inventory.runs()) + ".");
            }
            return inventory.runs().isEmpty()
                    ? wanted
                    : workspace.store().runs().find(wanted).name();
        });
        return job ->
                run.map(plain.apply(job.run())::equals).orElse(true) && (!options.expired || expired.contains(job));
    }

    private static String describe(Resource resource) {
        return resource.kind() + " " + resource.name() + " (" + resource.id() + ")";
    }

    private void stopServers(boolean cloudIsIdle) throws InterruptedException {
        Store store = workspace.store();
        if (!store.runs().unended().isEmpty()) {
            return;
        }
        if (chosen.isLocal() && cloudIsIdle) {
            workspace.localCloud().stop();
        }
        // Someone who pressed a button is still looking at the page.
        if (store.machines().up().isEmpty()
                && workspace.environment.get(PageActions.SCOPE).isEmpty()
                && workspace.page().stop()) {
            Terminal.progress("The page was stopped. '" + Terminal.program() + " serve' shows the results again.");
        }
    }
}
