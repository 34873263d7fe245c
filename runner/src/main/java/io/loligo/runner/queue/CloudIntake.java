package io.loligo.runner.queue;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.MachineRequest;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.waiting.Background;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Event;
import io.loligo.runner.job.EventProgress;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.run.Run;
import io.loligo.runner.store.Claims;
import io.loligo.runner.store.StoredJob;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Takes the jobs whose machines come from a cloud. Workers share its quota by asking the cloud, as they share it with anyone else. */
final class CloudIntake implements Provisioner.Line, AutoCloseable {
    private static final Duration LOOK_AGAIN = Duration.ofSeconds(5);

    private final Shift shift;
    private final List<String> tubes;
    private final Concurrently.Call<Worker.CloudSource> login;
    private final Semaphore bell = new Semaphore(0);
    private final Map<Claims.Head, Offer> offers = new LinkedHashMap<>();
    private final Map<String, Provisioner> begun = new HashMap<>();

    /** Those that have been told to wait for quota, and so hold up no other. */
    private final Set<Claims.Head> blocked = new HashSet<>();

    private final Background thread;
    private Worker.@Nullable CloudSource cloud;
    private String lastTrouble = "";

    private record Offer(PlannedJob job, MachineRequest request) {}

    CloudIntake(Shift shift, List<String> tubes, Concurrently.Call<Worker.CloudSource> login) {
        this.shift = shift;
        this.tubes = tubes;
        this.login = login;
        this.thread = Background.start(this::work);
    }

    void wake() {
        bell.release();
    }

    private void work() throws InterruptedException {
        while (true) {
            bell.drainPermits();
            try {
                finishRuns(shift.runs());
                removeOrphans();
                if (shift.hasFreeSeat() && takeOne()) {
                    continue;
                }
                bell.tryAcquire(LOOK_AGAIN.toMillis(), TimeUnit.MILLISECONDS);
            } catch (RuntimeException e) {
                // The credentials are read again, since someone may have renewed them.
                cloud = null;
                if (!Words.cause(e).equals(lastTrouble)) {
                    lastTrouble = Words.cause(e);
                    shift.post.log().accept("Jobs for the cloud have to wait. " + lastTrouble);
                }
                Thread.sleep(LOOK_AGAIN.toMillis());
            }
        }
    }

    private Worker.CloudSource cloud() throws InterruptedException {
        cloud = cloud == null ? login.get() : cloud;
        return cloud;
    }

    private List<Claims.Head> heads() {
        return shift.post.store().claims().heads(tubes).stream()
                .filter(head -> head.demand().isForCloud())
                .toList();
    }

    /** Returns whether it is worth looking again at once. */
    private boolean takeOne() throws InterruptedException {
        List<Claims.Head> heads = heads();
        offers.keySet().retainAll(heads);
        blocked.retainAll(heads);
        for (Claims.Head head : heads) {
            if (!offers.containsKey(head) && !offer(head, cloud())) {
                return true;
            }
        }
        if (heads.isEmpty()) {
            return false;
        }
        Worker.CloudSource source = cloud();
        source.provisioner().admit(this).ifPresent(room -> {
            Map.Entry<Claims.Head, Offer> chosen = find(room.request());
            Offer offer = chosen.getValue();
            boolean started = false;
            try {
                started = start(
                        chosen.getKey(), seat -> new Seat.Setting(offer.job, room, source.access(), source.keeping()));
            } finally {
                offers.remove(chosen.getKey());
                if (!started) {
                    room.giveUp();
                }
            }
        });
        return true;
    }

    /** A job that can never run here is claimed only to be ended. */
    private boolean offer(Claims.Head head, Worker.CloudSource source) throws InterruptedException {
        StoredJob stored = shift.post.store().jobs().get(head.run(), head.job()).orElseThrow();
        try {
            PlannedJob job = shift.post.plan(stored);
            MachineRequest request = job.request(Claims.cloudRun(head.run(), shift.tenure.id()), stored.attempt());
            List<MachineRequest> requests = Run.requests(request.run(), List.of(job));
            source.provisioner().check(requests);
            // Only the first beginning of a run may clear away what carries its name.
            source.provisioner()
                    .begin(begun.containsKey(head.run()) ? request.run() + "+" : request.run(), requests, notices());
            begun.put(head.run(), source.provisioner());
            offers.put(head, new Offer(job, request));
            return true;
        } catch (InputException e) {
            start(head, seat -> {
                throw e;
            });
            return false;
        }
    }

    @CanIgnoreReturnValue
    private boolean start(Claims.Head head, Concurrently.Work<Seat, Seat.Setting> preparation) {
        return shift.start(
                () -> shift.post.store().claims().claimExactly(shift.tenure.id(), head, shift.post.archive()),
                preparation);
    }

    private Map.Entry<Claims.Head, Offer> find(MachineRequest request) {
        return offers.entrySet().stream()
                .filter(each -> each.getValue().request.equals(request))
                .findFirst()
                .orElseThrow();
    }

    /** None once the queue has changed, so that it is looked at afresh. Only the most urgent compete for room. */
    @Override
    public List<MachineRequest> candidates() {
        List<Claims.Head> heads = heads();
        return shift.hasFreeSeat()
                        && offers.keySet().equals(Set.copyOf(heads))
                        && shift.post.store().claims().orphans().isEmpty()
                ? heads.stream()
                        .filter(head -> head.priority() == heads.get(0).priority()
                                || blocked.containsAll(heads.subList(0, heads.indexOf(head))))
                        .map(head -> requireNonNull(offers.get(head)).request)
                        .toList()
                : List.of();
    }

    @Override
    public boolean isUrgent() {
        return true;
    }

    @Override
    public Provisioner.Progress progress(MachineRequest candidate) {
        return new EventProgress(event -> {
            if (event instanceof Event.Entered waiting) {
                blocked.add(find(candidate).getKey());
                shift.post.store().claims().waitFor(find(candidate).getKey(), waiting.detail());
            } else {
                hear(event);
            }
        });
    }

    private Provisioner.Notices notices() {
        return new EventProgress(this::hear);
    }

    private void hear(Event event) {
        if (event instanceof Event.Noted note) {
            shift.post.log().accept(note.text());
        } else if (event instanceof Event.Destroyed gone) {
            shift.post.store().machines().gone(gone.machineIds());
        }
    }

    private void removeOrphans() throws InterruptedException {
        for (String run : shift.post.store().claims().orphans()) {
            cloud().provisioner().abandon(run, notices());
            shift.post.store().claims().forgetOrphan(run);
        }
    }

    private void finishRuns(Set<String> busy) throws InterruptedException {
        for (String run : List.copyOf(begun.keySet())) {
            if (!busy.contains(run)
                    && offers.keySet().stream().noneMatch(head -> head.run().equals(run))) {
                requireNonNull(begun.remove(run)).finish(Claims.cloudRun(run, shift.tenure.id()));
            }
        }
    }

    @Override
    public void close() {
        thread.stop();
        shift.finish();
        offers.clear();
        Concurrently.shielded(() -> finishRuns(Set.of()));
    }
}
