package io.loligo.cli;

import io.loligo.facets.Words;
import io.loligo.provisioner.openstack.Cloud;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.runner.store.Store;
import io.loligo.runner.task.Command;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** Deletes a cluster, says what went, and stops the servers that have nothing left to do. */
record Teardown(Workspace workspace, ChosenCloud chosen) {
    /** @param justUploaded whether a link was printed that the local cloud may have to serve */
    void run(boolean justUploaded) throws InterruptedException {
        Cloud cloud = chosen.enter();
        AtomicInteger deleted = new AtomicInteger();
        cloud.tearDown(resource -> {
            deleted.incrementAndGet();
            Terminal.result("Deleted " + resource.kind() + " " + resource.name() + " (" + resource.id() + ")");
        });
        Terminal.result((deleted.get() == 0 ? "Nothing to delete" : "Confirmed gone") + ": the " + cloud.cluster()
                + " has no server, volume or security group.");
        List<Marks> neighbours = cloud.neighbours();
        neighbours.stream()
                .collect(Collectors.groupingBy(
                        marks -> Command.quote(List.of("--name", marks.cluster(), "--owner", marks.owner())),
                        TreeMap::new,
                        Collectors.counting()))
                .forEach((flags, servers) ->
                        Terminal.result("Left alone: " + Words.count(servers, "server") + " of " + flags));
        Store store = workspace.store();
        store.machines().allGone(cloud.scope());
        if (store.runs().anyUnended()) {
            return;
        }
        if (chosen.isLocal() && neighbours.isEmpty() && !justUploaded) {
            workspace.localCloud().stop();
        }
        if (store.machines().up().isEmpty() && workspace.page().stop()) {
            Terminal.progress("The page was stopped. '" + Terminal.program() + " serve' shows the results again.");
        }
    }
}
