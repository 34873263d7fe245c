package io.loligo.runner.schedule;

import static java.util.stream.Collectors.toSet;

import io.loligo.facets.InputException;
import io.loligo.provisioner.Availability;
import io.loligo.provisioner.Provisioner;
import io.loligo.provisioner.Reservation;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.machines.MachineSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Chooses which waiting job next gets machines from one source.
 *
 * <p>A job that lacks machines does not block the others, unless the running jobs will free enough for it. It must then
 * not starve: jobs of the same priority may overtake it until their shares add up to the source's whole capacity, and
 * less urgent jobs may not overtake it at all.
 *
 * <p>Jobs that could reuse existing machines go first, and later jobs may not evict those machines.
 */
final class JobPicker {
    private static final double MAX_OVERTAKING = 1.0;

    private final MachineSource machines;
    private final Policy.Order order;
    private final BootHealth health;
    /** For each job that lacks machines, the total capacity share of the jobs that have overtaken it. */
    private final Map<Candidate.Key, Double> overtaken = new HashMap<>();

    record Pick(Candidate job, Reservation reservation) {}

    private record Blocked(Candidate job, Availability.Outlook outlook) {}

    JobPicker(MachineSource machines, Policy.Order order, BootHealth health) {
        this.machines = machines;
        this.order = order;
        this.health = health;
    }

    /**
     * Reserves machines for the next job, or returns empty if no job can have any now. Each job that is refused is told
     * what it waits for.
     */
    Optional<Pick> pick(List<Candidate> waiting, boolean mayEvict, Function<Candidate, Provisioner.Progress> progress)
            throws InterruptedException {
        overtaken.keySet().retainAll(waiting.stream().map(Candidate::key).collect(toSet()));
        List<Blocked> blocked = new ArrayList<>();
        Set<Candidate.Key> served = servedByExistingMachines(waiting);
        for (Candidate job : inOrder(waiting, served)) {
            List<Blocked> ahead =
                    blocked.stream().filter(other -> compete(other.job, job)).toList();
            if (ahead.stream().anyMatch(other -> holdsBack(other, job))) {
                continue;
            }
            double share = ahead.isEmpty() ? 0 : share(job);
            Availability answer = reserve(
                    job,
                    mayEvict && ahead.stream().noneMatch(other -> served.contains(other.job.key())),
                    progress.apply(job));
            if (answer instanceof Availability.Reserved reserved) {
                ahead.forEach(other -> overtaken.merge(other.job.key(), share, Double::sum));
                return Optional.of(new Pick(job, reserved.reservation()));
            } else if (answer instanceof Availability.Shortage shortage) {
                progress.apply(job).waiting(shortage.what());
                if (shortage.outlook() != Availability.Outlook.UNKNOWN) {
                    blocked.add(new Blocked(job, shortage.outlook()));
                }
            }
        }
        return Optional.empty();
    }

    private boolean compete(Candidate one, Candidate other) {
        return !other.needs().request().nodes().isEmpty() && machines.compete(one.needs(), other.needs());
    }

    private boolean holdsBack(Blocked ahead, Candidate job) {
        return ahead.outlook == Availability.Outlook.SOON
                || ahead.job.priority() < job.priority()
                || overtaken.getOrDefault(ahead.job.key(), 0.0) >= MAX_OVERTAKING;
    }

    /**
     * Sorts the waiting jobs. Kinds of job that failed to boot go last, so that one bad kind does not make the whole
     * source look broken.
     */
    private List<Candidate> inOrder(List<Candidate> waiting, Set<Candidate.Key> served) throws InterruptedException {
        List<Candidate> jobs = new ArrayList<>(waiting);
        jobs.removeIf(job -> job.goesLast() && !health.hasFailures());
        Map<Candidate.Key, Double> shares = new HashMap<>();
        Set<Candidate.Key> failed = new HashSet<>();
        for (Candidate job : jobs) {
            shares.put(job.key(), order == Policy.Order.LARGEST_FIRST && jobs.size() > 1 ? share(job) : 0);
            if (health.hasFailed(job.needs().kind())) {
                failed.add(job.key());
            }
        }
        jobs.sort(Comparator.<Candidate, Boolean>comparing(job -> failed.contains(job.key()))
                .thenComparing(job -> !served.contains(job.key()))
                .thenComparingDouble(job -> -shares.getOrDefault(job.key(), 0.0)));
        return order == Policy.Order.STRICT ? jobs.stream().limit(1).toList() : jobs;
    }

    /**
     * Finds the jobs that could reuse machines. Only jobs with the first job's run and priority count, so that saving
     * boots delays no other run.
     */
    private Set<Candidate.Key> servedByExistingMachines(List<Candidate> waiting) throws InterruptedException {
        Set<Candidate.Key> served = new HashSet<>();
        for (Candidate job : waiting) {
            try {
                if (job.key().run().equals(waiting.get(0).key().run())
                        && job.priority() == waiting.get(0).priority()
                        && machines.hasMachinesFor(job.needs())) {
                    served.add(job.key());
                }
            } catch (InputException e) {
                // The job can never get machines, and reports that when it starts.
            }
        }
        return served;
    }

    private double share(Candidate job) throws InterruptedException {
        try {
            return machines.share(job.needs());
        } catch (InputException e) {
            return 0;
        }
    }

    /**
     * Reserves machines. A job that can never get them receives a reservation that throws, so that only that job ends,
     * with the cause in its log.
     */
    private Availability reserve(Candidate job, boolean mayEvict, Provisioner.Notices notices)
            throws InterruptedException {
        try {
            return machines.reserve(job.needs(), mayEvict, notices);
        } catch (UnavailableException e) {
            throw e;
        } catch (RuntimeException e) {
            return new Availability.Reserved(any -> {
                throw e;
            });
        }
    }
}
