package io.loligo.runner.app;

import static java.util.stream.Collectors.groupingBy;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.Controllers;
import io.loligo.provisioner.openstack.Inventory;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.task.Command;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Deletes a cluster or a part of it, lists what was deleted, and stops background servers that are no longer needed.
 * Only the cloud has to be reachable: the store is updated afterwards, if it works.
 */
public record TearDown(Workspace workspace, ChosenCloud chosen) {
    /**
     * What to delete.
     *
     * @param run limits the teardown to one run, given by its name, its id, a part of its name, or "latest"
     * @param expired whether to delete only resources that have expired
     * @param force whether to delete the machines of a run that is still going too
     * @param keepsLocalCloud whether to leave the local cloud running, since it may have to serve a link that has just
     *     been printed
     */
    public record Request(
            Optional<String> run, boolean expired, boolean force, boolean dryRun, boolean keepsLocalCloud) {
        public static Request ofRun(String run) {
            return new Request(Optional.of(run), false, false, false, false);
        }

        boolean narrows() {
            return run.isPresent() || expired;
        }
    }

    public Outcome run(Request request) throws InterruptedException {
        Cloud cloud = chosen.enter();
        boolean endsController = !request.narrows() && !request.dryRun;
        if (endsController) {
            new ControllerRuns(workspace, chosen).fetchResults(request.force);
        }
        Outcome outcome = sweep(cloud, request, Optional.empty());
        if (endsController && !chosen.isLocal()) {
            new Controllers(cloud)
                    .deleteCredentials(
                            name -> output().result("Deleted application credential " + name), output()::warn);
        }
        return outcome;
    }

    /**
     * Tears down after a run of this process, even if the thread was interrupted. Other runs that are still going in
     * the cluster are spared.
     */
    Outcome afterRun(RunMark own, boolean justUploaded) {
        Request everything = new Request(Optional.empty(), false, false, false, justUploaded);
        return Outcome.of(
                output(), () -> Concurrently.shielded(() -> sweep(chosen.enter(), everything, Optional.of(own))));
    }

    @CanIgnoreReturnValue
    private Outcome sweep(Cloud cloud, Request request, Optional<RunMark> own) throws InterruptedException {
        Inventory inventory = cloud.inventory();
        // Only a full, stand-alone teardown has fetched the controller's results, so every other one spares the
        // controller.
        boolean sparesController = request.narrows() || own.isPresent();
        Predicate<Marks> asked = selection(cloud, request, inventory)
                .and(job -> !sparesController || !job.run().equals(Controllers.RUN));
        Predicate<Marks> isOwn =
                job -> own.filter(run -> run.id().equals(job.run().id()) && cloud.isNamed(job.run(), run.name()))
                        .isPresent();
        Set<RunMark> live =
                request.force ? Set.of() : inventory.liveRuns(asked.and(isOwn.negate()), output()::progress);
        // Delete only runs in this inventory. A run that starts later has not been checked for being alive.
        Set<RunMark> seen = inventory.runs();
        List<Resource> deleted = delete(
                cloud,
                inventory,
                asked.and(job -> seen.contains(job.run()) && !live.contains(job.run())),
                request.dryRun);
        cloud.requireAllServersVisible();
        boolean whole = !request.narrows() && live.isEmpty();
        if (deleted.isEmpty() || !request.dryRun) {
            confirm(cloud, deleted, whole);
        }
        List<Marks> neighbours = cloud.neighbours();
        listLeftAlone(neighbours);
        if (whole && !request.dryRun) {
            stopTimer(cloud);
            stopServers(cloud, neighbours.isEmpty() && !request.keepsLocalCloud);
        }
        live.forEach(run -> output().error("The run " + run
                + " is still going, so its machines were left. Stop it first, or add --force."));
        return live.isEmpty() || request.expired ? Outcome.PASSED : Outcome.REFUSED;
    }

    private void stopTimer(Cloud cloud) {
        try {
            new ExpiryTimer(workspace, cloud.scope()).stop();
        } catch (IOException e) {
            output().warn("Cannot stop the timer for idle machines: " + Words.cause(e) + ".");
        }
    }

    private void confirm(Cloud cloud, List<Resource> deleted, boolean whole) {
        output().result((deleted.isEmpty() ? "Nothing to delete" : "Confirmed gone")
                + (whole ? ": the " + cloud.cluster() + " has no server, volume, address or security group." : "."));
    }

    private List<Resource> delete(Cloud cloud, Inventory inventory, Predicate<Marks> wanted, boolean dryRun)
            throws InterruptedException {
        List<Resource> found = inventory.of(wanted);
        if (dryRun || found.isEmpty()) {
            found.forEach(resource -> output().result("Would delete " + describe(resource)));
            return found;
        }
        List<Resource> deleted = new ArrayList<>();
        try {
            cloud.tearDown(wanted, resource -> {
                deleted.add(resource);
                output().result("Deleted " + describe(resource));
            });
        } finally {
            workspace.ifStoreWorks(store -> {
                store.machines().gone(deleted.stream().map(Resource::id).toList());
                return true;
            });
        }
        return deleted;
    }

    private Predicate<Marks> selection(Cloud cloud, Request request, Inventory inventory) {
        Set<Marks> expired = inventory.expired();
        Set<RunMark> runs = request.run
                .map(new RunsInCloud(workspace, cloud, inventory.runs())::find)
                .orElseGet(inventory::runs);
        return job -> runs.contains(job.run()) && (!request.expired || expired.contains(job));
    }

    private void listLeftAlone(List<Marks> neighbours) {
        neighbours.stream()
                .collect(groupingBy(
                        marks -> Command.quote(List.of("--name", marks.cluster(), "--owner", marks.owner())),
                        TreeMap::new,
                        Collectors.counting()))
                .forEach((flags, servers) ->
                        output().result("Left alone: " + Words.count(servers, "server") + " of " + flags));
    }

    private static String describe(Resource resource) {
        return resource.kind() + " " + resource.name() + " (" + resource.id() + ")";
    }

    /**
     * Stops the local cloud and the page if nothing needs them. That cannot be known without the store, so they are
     * then left to stop by themselves.
     */
    private void stopServers(Cloud cloud, boolean cloudIsIdle) throws InterruptedException {
        record Use(boolean byRuns, boolean byMachines) {}
        Use use = workspace
                .ifStoreWorks(store -> {
                    store.machines().allGone(cloud.scope());
                    return new Use(
                            !store.runs().unended().isEmpty(),
                            !store.machines().up().isEmpty());
                })
                .orElse(new Use(true, true));
        if (!use.byRuns && chosen.isLocal() && cloudIsIdle) {
            workspace.localCloud().stop();
        }
        // Keep the page if this run was started from it, since the user is still looking at it.
        if (!use.byRuns
                && !use.byMachines
                && workspace.environment().get(ChosenCloud.SCOPE).isEmpty()
                && workspace.page().stop()) {
            output().progress("The page was stopped. '" + UserOutput.program() + " serve' shows the results again.");
        }
    }

    private UserOutput output() {
        return workspace.output();
    }
}
