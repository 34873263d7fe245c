package io.loligo.runner.app;

import io.loligo.facets.Durations;
import io.loligo.facets.InputException;
import io.loligo.facets.Limits;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.RunMark;
import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.waiting.Concurrently;
import io.loligo.runner.Status;
import io.loligo.runner.machines.CloudMachines;
import io.loligo.runner.machines.TargetMachines;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.results.report.ResultListeners;
import io.loligo.runner.schedule.Policy;
import io.loligo.runner.store.Demand;
import io.loligo.runner.store.MachineCost;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.StoredInvestigation;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.task.Command;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Finds how often a job's failure occurs, which fragments it needs, and which commit introduced it. Each try is one
 * more run of the job, on the same kind of machines as the original.
 */
public record Investigate(Workspace workspace, Request request) {
    /**
     * The user's choices for an investigation.
     *
     * @param resumes whether to continue the job's latest investigation
     */
    public record Request(
            StoredRun run,
            int job,
            Optional<String> bisect,
            Optional<String> repository,
            Budget budget,
            boolean resumes,
            Machines machines) {}

    /** Where the tries get machines. {@code flags} are the cloud flags, as typed or as stored with the run. */
    public record Machines(
            CloudRequest cloud, List<String> flags, Retention retention, Optional<Integer> simultaneousJobs) {}

    /** The limit on an investigation: a number of tries, or a length of time. */
    public record Budget(int tries, Optional<Duration> time) {
        public static final int USUAL_TRIES = 200;

        public static Budget parse(String text) {
            if (text.matches("0*[1-9][0-9]{0,4}")) {
                return new Budget(Integer.parseInt(text), Optional.empty());
            } else if (!text.matches("[0-9.]+[smhdw]") || Durations.parse(text).isZero()) {
                throw new InputException("--budget is a number of tries from 1 to 99999, or a time such as 2h.");
            }
            return new Budget(Limits.JOBS_PER_RUN, Optional.of(Durations.parse(text)));
        }
    }

    public record Result(Outcome outcome, InvestigationReport report) {}

    /**
     * Returns the directory of investigations. It is outside the archive, so that no reader of the archive mistakes the
     * tries for a suite's runs.
     */
    static Path directory(Workspace workspace) {
        return workspace.home().directory().resolve("investigations");
    }

    /**
     * Runs the investigation. Before the first try, {@code started} is called with the name of the run that holds the
     * tries.
     */
    public Result run(Consumer<String> started) throws InterruptedException {
        StoredJob job = failedJob();
        Optional<StoredInvestigation> earlier = request.resumes ? Optional.of(latestOf(job)) : Optional.empty();
        Investigation.Subject subject = subject(job, earlier);
        Investigation investigation =
                new Investigation(workspace, subject, request.budget, request.machines.simultaneousJobs.isPresent());
        earlier.ifPresent(investigation::restore);
        Consumer<String> announce = name -> {
            workspace
                    .output()
                    .progress("Investigating job " + job.id() + " of " + job.run() + ", as " + name + ". "
                            + budgetText(job));
            started.accept(name);
        };
        Outcome outcome = request.run.placement().isQueue()
                ? inQueue(investigation, earlier, announce)
                : inThisProcess(investigation, subject, earlier, announce);
        Outcome saved = Outcome.of(
                workspace.output(),
                () -> Concurrently.shielded(() -> {
                    investigation.save();
                    investigation.writeSmallestJob();
                }));
        // Failed tries are what an investigation looks for, so they do not make the command fail.
        return new Result((outcome == Outcome.FAILED ? Outcome.PASSED : outcome).or(saved), investigation.report());
    }

    private StoredJob failedJob() {
        String run = request.run.name();
        StoredJob job = workspace
                .store()
                .jobs()
                .get(run, request.job)
                .orElseThrow(() -> new InputException("The run " + run + " has no job " + request.job + "."));
        if (job.status() != Status.FAIL) {
            throw new InputException("Job " + job.id() + " of " + run + " has the status "
                    + job.status().word() + ", and only a job that failed can be investigated.");
        }
        return job;
    }

    private StoredInvestigation latestOf(StoredJob job) {
        StoredInvestigation latest = workspace.store().investigations().of(job).stream()
                .findFirst()
                .orElseThrow(() -> new InputException("There is nothing to resume: job " + job.id() + " of " + job.run()
                        + " has not been investigated."));
        requireEnded(latest);
        return latest;
    }

    private void requireEnded(StoredInvestigation other) {
        if (workspace.store().runs().find(other.run()).endedAt().isEmpty()) {
            throw new InputException("The job is being investigated already. Wait for that, or stop it with: "
                    + UserOutput.program() + " kill " + Command.quote(other.run()));
        }
    }

    private Investigation.Subject subject(StoredJob job, Optional<StoredInvestigation> earlier)
            throws InterruptedException {
        Optional<StoredInvestigation> bisected =
                earlier.filter(known -> !known.bisect().isEmpty());
        Optional<String> bisect = request.bisect.or(() -> bisected.map(StoredInvestigation::bisect));
        Optional<String> repository = request.repository.or(() -> bisected.map(StoredInvestigation::repository));
        if (bisect.isPresent() != repository.isPresent()) {
            throw new InputException(
                    "--bisect and --repo go together: the repository says which commits lie between the two.");
        }
        Mapping config = JobFiles.withSuite(
                workspace.seals().open(workspace.store().jobs().asPlanned(job).config()), workspace.home());
        Optional<BisectRange> range = bisect.isPresent()
                ? Optional.of(BisectRange.of(bisect.get(), repository.orElseThrow(), workspace))
                : Optional.empty();
        Map<String, String> hints = new LinkedHashMap<>();
        Optional<JobVariants> variants = JobVariants.of(
                workspace, job, config, reason -> hints.put("Needs", "the job was not reduced, since " + reason + "."));
        if (range.isEmpty()) {
            BisectRange.suggest(workspace.store(), request.run, job).ifPresent(advice -> hints.put("Commit", advice));
        } else if (!range.get().isUsedBy(config)) {
            throw new InputException(
                    "The job neither has the key " + range.get().key()
                            + " nor mentions it, so every commit would give the same result. Check --bisect, or run the job with that key set.");
        }
        String pinned = range.map(BisectRange::pinned).orElse("");
        workspace.store().investigations().of(job).stream()
                .filter(other -> other.bisect().equals(pinned))
                .forEach(this::requireEnded);
        return new Investigation.Subject(job, config, variants, range, hints, runFlags(config));
    }

    private List<String> runFlags(Mapping config) {
        RunPlacement placement = request.run.placement();
        if (!placement.scope().isEmpty()) {
            boolean namesCloud = request.machines.flags.stream().anyMatch(flag -> flag.startsWith("--cloud="));
            return Stream.concat(
                            request.machines.flags.stream(),
                            Stream.of("--machine-type=" + Demand.CLOUD).filter(any -> !namesCloud))
                    .toList();
        }
        return config.has("targets") || !config.has("roles") ? List.of() : List.of("--lock");
    }

    private String budgetText(StoredJob job) {
        if (request.budget.time.isPresent()) {
            return "It may take " + Words.duration(request.budget.time.get())
                    + ", with as many tries at once as have machines.";
        }
        int nodes = workspace.store().jobs().asPlanned(job).roles().size();
        return "It may spend " + request.budget.tries + " tries"
                + workspace
                        .store()
                        .costs()
                        .usual(job.description())
                        .map(cost -> ", which is about "
                                + MachineCost.format(cost.times((double) nodes * request.budget.tries)
                                        .hours()
                                        .total()) + " machine-hours")
                        .orElse("")
                + ".";
    }

    private String owner() {
        return request.machines.cloud.owner().orElse(workspace.defaultOwner());
    }

    private int mostAtOnce() {
        return request.machines.simultaneousJobs.orElse(MachineUse.MAX_AUTOMATIC_JOBS);
    }

    private Outcome inQueue(
            Investigation investigation, Optional<StoredInvestigation> earlier, Consumer<String> announce) {
        String name = earlier.map(StoredInvestigation::run)
                .orElseGet(() -> workspace.newRunName("investigation") + "-"
                        + RunMark.newId().substring(0, 4));
        investigation.begin(
                name,
                job -> workspace
                        .planner(Planner.Mode.QUEUE, workspace.catalog())
                        .plan(List.of(job))
                        .get(0));
        announce.accept(name);
        if (workspace.store().leases().workers().isEmpty()) {
            workspace.output().progress("The tries go through the queue, and no worker runs yet.");
        }
        return new QueuedTries(workspace, name, owner(), mostAtOnce()).execute(investigation);
    }

    private Outcome inThisProcess(
            Investigation investigation,
            Investigation.Subject subject,
            Optional<StoredInvestigation> earlier,
            Consumer<String> announce)
            throws InterruptedException {
        RunPlacement placement = request.run.placement();
        RunJob.Place place = !placement.scope().isEmpty()
                ? new RunJob.InCloud(request.machines.retention, false)
                : subject.runFlags().isEmpty() ? new RunJob.OnTargets() : new RunJob.InLab(true);
        CloudRequest cloud = request.machines.cloud;
        RunJob.Request where = new RunJob.Request(
                place,
                placement.scope().isEmpty()
                        ? cloud.withKeyFile(cloud.login().keyFile().or(placement::keyFile))
                        : cloud,
                request.machines.flags,
                workspace.newRunName("investigation"),
                Optional.empty());
        return new RunJob(workspace, where)
                .run(new Job(subject.job().description(), List.of(), subject.config()), new RunJob.Execution() {
                    @Override
                    public Run begin(PlannedJob job, RunPlacement found, Run.Settings single)
                            throws InterruptedException {
                        single.machines().check(Run.needs(RunMark.of(where.name(), RunMark.newId()), List.of(job)));
                        Run.Settings settings = new Run.Settings(
                                policy(single), 0, single.machines(), single.lease(), single.store(), single.output());
                        Run run = earlier.isPresent()
                                ? Run.resume(
                                        workspace
                                                .store()
                                                .runs()
                                                .find(earlier.get().run()),
                                        List.of(),
                                        List.of(),
                                        settings)
                                : Run.begin(
                                        new Run.Description(
                                                where.name(),
                                                new RunInfo("", "", owner()),
                                                directory(workspace),
                                                Optional.empty(),
                                                found),
                                        List.of(),
                                        settings);
                        investigation.begin(
                                run.mark().name(),
                                each -> workspace
                                        .planner(found.cloud().equals(LocalCloud.NAME))
                                        .plan(List.of(each))
                                        .get(0));
                        return run;
                    }

                    @Override
                    public Outcome execute(Run run) {
                        announce.accept(run.mark().name());
                        return run.execute(
                                RunWatcher.NONE,
                                new ResultListeners(List.of(), workspace.store(), workspace.output()::warn),
                                Optional.of(investigation));
                    }
                })
                .outcome();
    }

    /** Returns the scheduling policy for the tries. On a job's own targets, only one try can run at a time. */
    private Policy policy(Run.Settings single) throws InterruptedException {
        Policy one = single.policy();
        int atOnce = single.machines() instanceof TargetMachines
                ? 1
                : single.machines() instanceof CloudMachines cloud
                                && !cloud.provisioner().hasQuota()
                        ? request.machines.simultaneousJobs.orElse(1)
                        : mostAtOnce();
        return new Policy(atOnce, 0, false, one.order(), one.outageTimeout(), one.shortageTimeout());
    }
}
