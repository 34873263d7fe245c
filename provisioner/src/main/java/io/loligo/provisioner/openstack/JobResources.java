package io.loligo.provisioner.openstack;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.QuotaWords;
import io.loligo.provisioner.openstack.api.Resource;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.provisioner.waiting.SharedPoll;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** Makes, awaits and replaces the resources of one job, and keeps its claim on the quota up to date. */
final class JobResources {
    static final int TRIES = 3;

    final Cloud cloud;
    final BootOptions options;
    final Admission.Claim claim;
    final Marks marks;
    final Provisioner.Progress progress;
    private final AtomicInteger requests = new AtomicInteger();
    private final Set<String> made = ConcurrentHashMap.newKeySet();

    JobResources(Cloud cloud, BootOptions options, Admission.Claim claim, Provisioner.Progress progress) {
        this.cloud = cloud;
        this.options = options;
        this.claim = claim;
        this.marks = claim.marks;
        this.progress = progress;
    }

    /** Tells the progress which stage failed, if this one does. */
    @CanIgnoreReturnValue
    <T> T stage(String name, Concurrently.Call<T> work) throws InterruptedException {
        try {
            return work.get();
        } catch (UnavailableException e) {
            progress.failed(name);
            throw e;
        }
    }

    /** Returns the new resource's id. */
    <R extends Resource> String create(SharedPoll<R> list, Predicate<R> isIt, Amounts size, Creation.Request request)
            throws InterruptedException {
        String id = new Creation<>(
                        list, isIt.and(each -> each.isMarked(marks::equals) && !made.contains(each.id())), () -> {
                            requests.incrementAndGet();
                            return request.send();
                        })
                .run();
        made.add(id);
        claim.made(size);
        return id;
    }

    /** Returns the resource as it was last seen, which at the deadline may not be as wanted. */
    <R extends Resource> R await(SharedPoll<R> list, String id, Predicate<R> wanted, Deadline deadline, String what)
            throws InterruptedException {
        boolean seen = false;
        try (ReportedWait wait = ReportedWait.start(
                what.substring(0, 1).toLowerCase(Locale.ROOT) + what.substring(1) + " to be ready")) {
            for (List<R> listed = list.fresh(); ; listed = list.next()) {
                Optional<R> found = listed.stream()
                        .filter(resource -> resource.id().equals(id))
                        .findFirst();
                if (found.isPresent() && (wanted.test(found.get()) || deadline.passed())) {
                    return found.get();
                } else if (found.isEmpty() && (seen || deadline.passed())) {
                    throw new UnavailableException(
                            what + (seen ? " was deleted by someone else." : " was accepted, but never listed."));
                }
                seen = found.isPresent();
                wait.saw(found.map(Resource::condition).orElse("not listed yet"));
            }
        }
    }

    /** Deletes what has failed, for another try. A fault that is a full quota is waited out instead. */
    void replace(int attempt, String fault, List<String> ids, Amounts again) throws InterruptedException {
        if (QuotaWords.isFull(fault.replaceFirst("^\\w+ \\S+", ""))) {
            throw new QuotaExceeded(fault);
        } else if (attempt == TRIES) {
            throw new UnavailableException(fault + " (the last of " + TRIES + " tries)");
        }
        progress.note(fault + " It is being replaced.");
        claim.expect(again);
        new Sweep(cloud, resource -> ids.contains(resource.id()), claim.needs, gone -> {}).run();
    }

    /** A request that was repeated may have made a twin after all. */
    void removeTwins() throws InterruptedException {
        if (requests.get() > made.size()) {
            new Sweep(
                            cloud,
                            resource -> resource.isMarked(marks::equals) && !made.contains(resource.id()),
                            claim.needs,
                            gone -> {})
                    .run();
        }
    }

    Labels labels() {
        return options.expiring(marks.labels().inUse());
    }

    UnavailableException tooSlow(String resource, String status) {
        return new UnavailableException(resource + " was still " + status + " after "
                + Words.duration(options.timeout()) + ". If the cloud is only slow, raise --boot-timeout.");
    }
}
