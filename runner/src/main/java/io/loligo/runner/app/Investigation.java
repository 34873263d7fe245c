package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.runner.Event;
import io.loligo.runner.Tested;
import io.loligo.runner.Verdict;
import io.loligo.runner.archive.AtomicFile;
import io.loligo.runner.investigate.Bisection;
import io.loligo.runner.investigate.Experiment;
import io.loligo.runner.investigate.Observation;
import io.loligo.runner.investigate.Search;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.results.SameFailure;
import io.loligo.runner.schedule.JobSupply;
import io.loligo.runner.store.MachineCost;
import io.loligo.runner.store.StoredInvestigation;
import io.loligo.runner.store.StoredJob;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * An investigation in progress. It turns the search's experiments into jobs, and the jobs' results into evidence for
 * the search.
 */
final class Investigation implements JobSupply {
    private static final int SHORT_ID = 12;

    private final Workspace workspace;
    private final Subject subject;
    private final Optional<Bisection> bisection;
    private final Search search;
    private final SameFailure failure;
    private final Optional<Deadline> deadline;
    private final List<Try> tries = new ArrayList<>();
    /** The number of tries that have ended, in this process or an earlier one. */
    private int spent;

    private String name = "";
    private Concurrently.Work<Job, PlannedJob> planning = job -> {
        throw new IllegalStateException("The investigation has not begun");
    };

    /**
     * The planned next try. It is reused while the search wants the same experiment, since planning may contact
     * servers.
     */
    private Optional<Planned> proposed = Optional.empty();

    private volatile boolean stopped;

    /**
     * The job that is investigated.
     *
     * @param config the job's config, with its passwords decrypted
     * @param hints extra lines for the report, by label: why the job is not reduced, or what to bisect
     * @param runFlags the flags with which {@code loligo run} finds machines like the job's
     */
    record Subject(
            StoredJob job,
            Mapping config,
            Optional<JobVariants> variants,
            Optional<BisectRange> range,
            Map<String, String> hints,
            List<String> runFlags) {}

    private record Try(Experiment experiment, Observation observation) {}

    Investigation(Workspace workspace, Subject subject, Investigate.Budget budget, boolean fillsQuota) {
        this.workspace = workspace;
        this.subject = subject;
        this.bisection = subject.range.map(range -> new Bisection(range.graph()));
        this.search = new Search(
                subject.variants.map(JobVariants::reduction),
                bisection,
                new Search.Limits(
                        budget.tries(),
                        fillsQuota || budget.time().isPresent(),
                        subject.range
                                .filter(range -> range.isAtBadCommit(subject.config))
                                .isPresent()));
        this.failure = new SameFailure(subject.job);
        this.deadline = budget.time().map(Deadline::after);
    }

    /** Restores the tries of an earlier investigation. Tries at a commit are kept only if the range is the same. */
    synchronized void restore(StoredInvestigation earlier) {
        spent = workspace.store().runs().find(earlier.run()).total();
        boolean sameRange = subject.range.map(BisectRange::pinned).orElse("").equals(earlier.bisect());
        for (String line : earlier.tries()) {
            String[] words = line.split(" ", 2);
            Experiment experiment = Experiment.parse(words[0]);
            if (experiment instanceof Experiment.Variant variant
                    ? subject.variants
                            .filter(known -> known.allows(variant.changes()))
                            .isPresent()
                    : sameRange || experiment instanceof Experiment.Repeat) {
                record(experiment, Observation.valueOf(words[1]));
            }
        }
    }

    /** Begins the investigation and saves its state. {@code run} is the name of the run that the tries are added to. */
    void begin(String run, Concurrently.Work<Job, PlannedJob> planner) {
        synchronized (this) {
            name = run;
            planning = planner;
        }
        save();
    }

    private void record(Experiment experiment, Observation observation) {
        search.record(experiment, observation);
        // An experiment that could not be planned is not saved, so that a resume tries it again. The cause may have
        // been temporary.
        if (observation != Observation.IMPOSSIBLE) {
            tries.add(new Try(experiment, observation));
        }
    }

    private synchronized Optional<Experiment> wanted() {
        return stopped || reasonToStop().isPresent() ? Optional.empty() : search.next();
    }

    @Override
    public Optional<Proposal> propose() throws InterruptedException {
        for (Optional<Experiment> next = wanted(); next.isPresent(); next = wanted()) {
            Experiment experiment = next.get();
            try {
                if (proposed.filter(planned -> planned.experiment.equals(experiment))
                        .isEmpty()) {
                    proposed = Optional.of(new Planned(experiment, planning.apply(job(experiment))));
                }
                return Optional.of(proposed.get());
            } catch (InputException | UnavailableException e) {
                workspace
                        .output()
                        .progress("Skipped " + describe(experiment) + ": "
                                + Words.cause(e).lines().findFirst().orElse(""));
                synchronized (this) {
                    record(experiment, Observation.IMPOSSIBLE);
                }
            }
        }
        return Optional.empty();
    }

    private Job job(Experiment experiment) throws InterruptedException {
        Job job = new Job(subject.job.description(), List.of(), subject.config);
        if (experiment instanceof Experiment.Variant variant) {
            job = subject.variants.orElseThrow().job(variant.changes());
            job = job.with(Tested.of(subject.config).addTo(job.config()));
        } else if (experiment instanceof Experiment.AtCommit at) {
            job = new Job(
                    job.description() + " at " + shortId(at.commit()),
                    List.of(),
                    subject.range.orElseThrow().put(at.commit(), job.config()));
        }
        Mapping config = Rerun.renewed(
                        job.config(), name, BaseConfig.timestamp(LocalDateTime.now(ZoneId.systemDefault())))
                .without(List.of("email", "email-on-error", "interactive-on-error"))
                .with("sleep_before_teardown", 0);
        return job.with(subject.config
                .get("targets")
                .map(targets -> config.with("targets", targets))
                .orElse(config));
    }

    private String shortId(int commit) {
        return subject.range.orElseThrow().commits().get(commit).sha1().substring(0, SHORT_ID);
    }

    private String describe(Experiment experiment) {
        if (experiment instanceof Experiment.Variant variant) {
            return "the job with other fragments in place of "
                    + String.join(
                            ", ",
                            subject.variants
                                    .orElseThrow()
                                    .names(List.copyOf(variant.changes().keySet())));
        }
        return experiment instanceof Experiment.AtCommit at ? "commit " + shortId(at.commit()) : "the unchanged job";
    }

    /** One try, from its planning until its result. */
    final class Planned implements Proposal {
        private final Experiment experiment;
        private final PlannedJob job;

        private Planned(Experiment experiment, PlannedJob job) {
            this.experiment = experiment;
            this.job = job;
        }

        @Override
        public PlannedJob job() {
            return job;
        }

        @Override
        public boolean start() {
            synchronized (Investigation.this) {
                boolean isWanted = wanted().isPresent();
                if (isWanted) {
                    search.start(experiment);
                    proposed = Optional.empty();
                }
                return isWanted;
            }
        }

        @Override
        public void end(int id, Event.Judged result) {
            Verdict verdict = result.verdict();
            StoredJob ended = new StoredJob(
                    name,
                    id,
                    "",
                    verdict.status(),
                    verdict.reason(),
                    verdict.output(),
                    Map.of(),
                    Optional.empty(),
                    1,
                    List.of(),
                    result.evidence().findings());
            Observation seen = verdict instanceof Verdict.Passed
                    ? Observation.PASSED
                    : failure.isIn(ended) ? Observation.FAILED : Observation.UNRELATED;
            synchronized (Investigation.this) {
                spent++;
                if (verdict instanceof Verdict.Dead dead && dead.cause() == Verdict.Cause.STOPPED) {
                    search.abandon(experiment);
                } else {
                    record(experiment, seen);
                }
            }
            workspace
                    .output()
                    .progress("Try " + id + ", " + describe(experiment) + ": "
                            + switch (seen) {
                                case PASSED -> "pass";
                                case FAILED -> "the same failure";
                                default ->
                                    "no evidence (" + verdict.status().word() + ": "
                                            + Words.plain(verdict.reason()
                                                    .lines()
                                                    .findFirst()
                                                    .orElse("")) + ")";
                            });
        }
    }

    @Override
    public boolean hasNoneToPropose() {
        return wanted().isEmpty();
    }

    @Override
    public Optional<String> reasonToStop() {
        return deadline.filter(Deadline::passed).map(any -> "stopped, since the investigation's time was up");
    }

    @Override
    public void stop() {
        stopped = true;
    }

    @Override
    public void save() {
        InvestigationReport report = report();
        StoredInvestigation state;
        synchronized (this) {
            List<Double> chances = bisection.map(Bisection::chances).orElse(List.of());
            state = new StoredInvestigation(
                    name,
                    subject.job.run(),
                    subject.job.id(),
                    subject.range.map(BisectRange::pinned).orElse(""),
                    subject.range.map(BisectRange::repository).orElse(""),
                    tries.stream()
                            .map(each -> each.experiment.word() + " " + each.observation)
                            .toList(),
                    report.text(),
                    IntStream.range(0, chances.size())
                            .mapToObj(commit -> new StoredInvestigation.Chance(shortId(commit), chances.get(commit)))
                            .toList());
        }
        workspace.store().investigations().save(state);
    }

    /** Writes the smallest job that has shown the failure, as a file for {@code loligo run}. */
    void writeSmallestJob() throws InterruptedException {
        SortedMap<Integer, Integer> changes =
                subject.variants.map(known -> known.reduction().smallest()).orElseGet(TreeMap::new);
        Job job = planning.apply(job(changes.isEmpty() ? new Experiment.Repeat() : new Experiment.Variant(changes)))
                .job();
        AtomicFile.write(
                jobFile(),
                YamlWriter.write(
                        job.config().without(List.of("name", "timestamp")).with("description", job.description())));
    }

    private Path jobFile() {
        return Investigate.directory(workspace).resolve(name).resolve("smallest.yaml");
    }

    InvestigationReport report() {
        double hours = workspace
                .ifStoreWorks(store -> store.costs().of(name))
                .flatMap(cost -> cost)
                .orElse(MachineCost.NONE)
                .hours()
                .total();
        synchronized (this) {
            return new InvestigationSummary(
                            subject,
                            name,
                            search,
                            bisection,
                            tries.stream().map(Try::observation).toList(),
                            spent,
                            stopped)
                    .report(hours, jobFile());
        }
    }
}
