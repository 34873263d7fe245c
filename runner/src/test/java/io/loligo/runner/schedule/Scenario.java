package io.loligo.runner.schedule;

import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.machines.Keep;
import io.loligo.runner.store.Demand;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * All that one simulated history starts from.
 *
 * @param workers 0 for a run, whose one process has a list of jobs
 * @param capacity the lab's hosts, and the cloud's quota
 * @param crashRate the chance that a process dies, or stalls, at any one call to the store or the cloud
 */
record Scenario(
        long seed,
        int workers,
        int maxJobs,
        int capacity,
        int retries,
        Keep keep,
        List<JobSpec> jobs,
        List<Fault> faults,
        double crashRate) {
    /** No fault lasts beyond this second. */
    static final int CALM = 1200;

    /** What a job does when nothing else goes wrong. */
    enum Behaviour {
        PASSES,
        /** Only the first attempt that gets to the end of its work fails, so that any retry would hide the failure. */
        FAILS_ONCE,
        LOSES_ITS_LINK_ONCE,
        CANNOT_BE_PLANNED,
        NEVER_FITS
    }

    /** It is queued at second {@code arrival}. The jobs of a run are all there from the start. */
    record JobSpec(int nodes, boolean inLab, int priority, int seconds, int arrival, Behaviour behaviour) {}

    enum Trouble {
        STORE_AWAY,
        STORE_FULL,
        /** Only one process cannot reach it. */
        STORE_CUT_OFF,
        ARCHIVE_FULL,
        CLOUD_AWAY,
        BOOTS_FAIL,
        PROCESS_PAUSED,
        PROCESS_KILLED,
        PROCESS_INTERRUPTED,
        JOB_KILLED
    }

    /** {@code target} picks the process, host or job that it strikes. */
    record Fault(Trouble trouble, int from, int until, int target) {}

    /** The histories with a negative seed reuse machines. */
    boolean reuses() {
        return seed < 0;
    }

    static Scenario draw(long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        int workers = random.nextInt(4);
        int capacity = 2 + random.nextInt(4);
        int labShare = workers == 0 ? 0 : List.of(0, 0, 100, 100, 50).get(random.nextInt(5));
        List<Behaviour> behaviours = new ArrayList<>(List.of(Behaviour.values()));
        behaviours.addAll(List.of(
                Behaviour.PASSES, Behaviour.PASSES, Behaviour.FAILS_ONCE, Behaviour.FAILS_ONCE, Behaviour.FAILS_ONCE));
        List<JobSpec> jobs = IntStream.range(0, 2 + random.nextInt(5))
                .mapToObj(any -> new JobSpec(
                        random.nextInt(8) == 0 ? 0 : 1 + random.nextInt(random.nextBoolean() ? capacity : 2),
                        random.nextInt(100) < labShare,
                        random.nextInt(3),
                        5 + random.nextInt(30),
                        workers == 0 || random.nextBoolean() ? 0 : random.nextInt(40),
                        behaviours.get(random.nextInt(behaviours.size()))))
                .toList();
        List<Fault> faults = IntStream.range(0, random.nextInt(5))
                .mapToObj(any -> {
                    int from = random.nextInt(80);
                    return new Fault(
                            Trouble.values()[random.nextInt(Trouble.values().length)],
                            from,
                            from + 5 + random.nextInt(120),
                            random.nextInt(12));
                })
                .toList();
        Keep keep = Keep.values()[random.nextInt(Keep.values().length)];
        return new Scenario(
                seed,
                workers,
                1 + random.nextInt(3),
                capacity,
                random.nextInt(3),
                keep,
                jobs,
                faults,
                random.nextInt(3) * 0.004);
    }

    Job job(int id) {
        JobSpec spec = jobs.get(id - 1);
        return new Job(
                "job " + id,
                List.of(),
                Mapping.EMPTY
                        .with("machine_type", spec.inLab ? "small" : Demand.CLOUD)
                        .with(
                                "roles",
                                IntStream.range(0, spec.nodes)
                                        .mapToObj(node -> List.of("n." + node))
                                        .toList()));
    }
}
