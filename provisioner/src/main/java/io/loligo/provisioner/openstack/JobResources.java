package io.loligo.provisioner.openstack;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.Words;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.Labels;
import io.loligo.provisioner.openstack.api.Marks;
import io.loligo.provisioner.openstack.api.QuotaMessages;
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

/** Creates, waits for and replaces the resources of one job, and keeps its quota claim up to date. */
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

    /** Runs one stage of a boot, and reports the stage's name to the progress listener if it fails. */
    @CanIgnoreReturnValue
    <T> T stage(String name, Concurrently.Call<T> work) throws InterruptedException {
        try {
            return work.get();
        } catch (UnavailableException e) {
            progress.failed(name);
            throw e;
        }
    }

    /** Creates a resource, records it in the quota claim, and returns its id. */
    <R extends Resource> String create(
            SharedPoll<R> list, Predicate<R> isIt, Amounts size, IdempotentCreate.Request request)
            throws InterruptedException {
        String id = new IdempotentCreate<>(
                        list, isIt.and(each -> each.isMarked(marks::equals) && !made.contains(each.id())), () -> {
                            requests.incrementAndGet();
                            return request.send();
                        })
                .run();
        made.add(id);
        claim.made(size);
        return id;
    }

    /** Polls until the resource is as wanted or the deadline passes, and returns its last state in either case. */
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

    /**
     * Deletes failed resources so that the caller can retry. Throws instead after the last try, or if the fault is a
     * full quota, which has to be waited out.
     */
    void replace(int attempt, String fault, List<String> ids, Amounts again) throws InterruptedException {
        if (QuotaMessages.isFull(fault.replaceFirst("^\\w+ \\S+", ""))) {
            throw new QuotaExceeded(fault);
        } else if (attempt == TRIES) {
            throw new UnavailableException(fault + " (the last of " + TRIES + " tries)");
        }
        progress.note(fault + " It is being replaced.");
        claim.expect(again);
        new Sweep(cloud, resource -> ids.contains(resource.id()), claim.needs, gone -> {}).run();
    }

    /** Deletes any duplicate resources that retried requests created. */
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
