package io.loligo.provisioner.openstack;

import static java.util.stream.Collectors.toSet;

import io.loligo.facets.Words;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.openstack.api.Cinder;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.system.ProcessMark;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.SharedPoll;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A snapshot of a cluster's resources in the cloud, which tells what is in use and what has expired. It needs no local
 * state.
 */
public final class Inventory {
    /** A run with no heartbeat for this long is dead, even allowing for clock skew. */
    private static final Duration SURELY_DEAD = Duration.ofMinutes(15);

    private final Cloud cloud;
    private final List<Resource> resources;

    Inventory(Cloud cloud) throws InterruptedException {
        this.cloud = cloud;
        this.resources = everythingIn(cloud)
                .filter(resource -> resource.isMarked(cloud::isOurs))
                .toList();
    }

    /** Returns the marks of all resources in the project, for every cluster and owner. */
    static Set<Marks> everyMarkIn(Cloud cloud) throws InterruptedException {
        return everythingIn(cloud)
                .flatMap(resource -> resource.marks().stream())
                .collect(toSet());
    }

    private static Stream<Resource> everythingIn(Cloud cloud) throws InterruptedException {
        cloud.serverList.addSoftDeleted();
        List<SharedPoll<? extends Resource>> lists =
                List.of(cloud.servers, cloud.volumes, cloud.floatingIps, cloud.securityGroups, cloud.images);
        return Concurrently.<SharedPoll<? extends Resource>, List<Resource>>map(
                        lists, list -> List.copyOf(list.fresh()))
                .stream()
                .flatMap(List::stream);
    }

    public List<Resource> of(Predicate<Marks> wanted) {
        return resources.stream().filter(resource -> resource.isMarked(wanted)).toList();
    }

    public Set<RunMark> runs() {
        return jobs(resource -> true).map(Marks::run).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    Set<Marks> keptJobs() {
        return jobs(resource -> resource.labels().get(Labels.KEPT).isPresent()).collect(toSet());
    }

    /**
     * Returns the marks of the jobs that have expired, and of the groups and addresses that no remaining machine uses.
     */
    public Set<Marks> expired() {
        Map<Marks, Instant> ends = new HashMap<>();
        resources.forEach(resource -> resource.labels()
                .time(Labels.EXPIRES)
                .ifPresent(end -> ends.merge(
                        resource.marks().orElseThrow(), end, BinaryOperator.maxBy(Comparator.naturalOrder()))));
        // An idle server's expiry wins over the later one that its volumes may have got when they were created.
        servers()
                .filter(Nova.Server::isKept)
                .filter(server -> server.isMarked(Marks::isReusable))
                .forEach(server -> ends.put(
                        server.marks().orElseThrow(),
                        server.labels().time(Labels.EXPIRES).orElse(Instant.MAX)));
        Set<Marks> staying = jobs(resource -> resource instanceof Nova.Server || resource instanceof Cinder.Volume)
                .filter(job -> !ends.getOrDefault(job, Instant.MAX).isBefore(Instant.now()))
                .collect(toSet());
        // While a server moves to another run, its volumes and group still have the earlier run's marks.
        List<Nova.Server> passed = servers()
                .filter(server -> server.isMarked(job -> job.isReusable() && staying.contains(job)))
                .toList();
        return jobs(resource -> true)
                .filter(job -> job.job().equals(Marks.ALL_JOBS)
                        ? staying.stream().noneMatch(other -> other.run().equals(job.run()))
                                && passed.stream()
                                        .noneMatch(server ->
                                                server.securityGroups().contains(cloud.namePrefix(job.run())))
                        : !staying.contains(job)
                                && passed.stream()
                                        .noneMatch(server -> server.isMarked(
                                                other -> other.job().equals(job.job()))))
                .collect(toSet());
    }

    /**
     * Returns the runs of these jobs that still have a live process. For a run on another host, this waits for its next
     * heartbeat.
     */
    public Set<RunMark> liveRuns(Predicate<Marks> among, Consumer<String> notes) throws InterruptedException {
        return liveRuns(among, notes, RunGroup.BEAT.multipliedBy(3));
    }

    Set<RunMark> liveRuns(Predicate<Marks> among, Consumer<String> notes, Duration timeLimit)
            throws InterruptedException {
        Set<Marks> kept = keptJobs();
        Set<RunMark> concerned =
                jobs(resource -> true).filter(among).map(Marks::run).collect(toSet());
        Function<ProcessMark.State, Set<RunMark>> whoseProcessIs = state -> jobs(resource -> resource.labels()
                        .get(Labels.PROCESS)
                        .filter(process -> ProcessMark.state(process) == state)
                        .isPresent())
                .filter(job -> !kept.contains(job) && !isClaimedByAnotherRun(job) && concerned.contains(job.run()))
                .map(Marks::run)
                .collect(Collectors.toCollection(LinkedHashSet::new));
        Set<RunMark> live = whoseProcessIs.apply(ProcessMark.State.ALIVE);
        Set<RunMark> doubtful = whoseProcessIs.apply(ProcessMark.State.ELSEWHERE);
        doubtful.removeIf(
                run -> live.contains(run) || lastBeat(run).plus(SURELY_DEAD).isBefore(Instant.now()));
        doubtful.forEach(run -> notes.accept("The run " + run + " was started on another host. Watching for up to "
                + Words.duration(timeLimit) + " whether it is alive."));
        Deadline deadline = Deadline.after(timeLimit);
        while (!live.containsAll(doubtful) && deadline.pause()) {
            Inventory later = new Inventory(cloud);
            doubtful.stream()
                    .filter(run -> later.lastBeat(run).isAfter(lastBeat(run)))
                    .forEach(live::add);
        }
        return live;
    }

    /** A claim changes the server's marks first. Until it ends, the volumes and the address have the earlier run's marks. */
    boolean isClaimedByAnotherRun(Marks job) {
        return job.isReusable()
                && servers()
                        .anyMatch(server -> server.isMarked(other ->
                                other.job().equals(job.job()) && !other.run().equals(job.run())));
    }

    Stream<Nova.Server> servers() {
        return resources.stream().filter(Nova.Server.class::isInstance).map(Nova.Server.class::cast);
    }

    private Instant lastBeat(RunMark run) {
        return of(job -> job.run().equals(run)).stream()
                .flatMap(resource -> resource.labels().time(Labels.BEAT).stream())
                .max(Comparator.naturalOrder())
                .orElse(Instant.EPOCH);
    }

    private Stream<Marks> jobs(Predicate<Resource> having) {
        return resources.stream()
                .filter(having)
                .flatMap(resource -> resource.marks().stream())
                .distinct();
    }
}
