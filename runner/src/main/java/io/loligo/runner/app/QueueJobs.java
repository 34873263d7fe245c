package io.loligo.runner.app;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.job.Job;
import io.loligo.facets.site.Site;
import io.loligo.facets.suite.SuitePath;
import io.loligo.facets.yaml.Mapping;
import io.loligo.provisioner.system.PrivateFiles;
import io.loligo.runner.plan.JobFiles;
import io.loligo.runner.plan.PlannedJob;
import io.loligo.runner.plan.Planner;
import io.loligo.runner.results.report.Mail;
import io.loligo.runner.results.report.ResultListeners;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.secrets.UrlCredentials;
import io.loligo.runner.store.Demand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Puts jobs in the queue, for the workers. */
public record QueueJobs(Workspace workspace, Request request) {
    /**
     * The user's choices for queueing.
     *
     * @param keys keys to set in each job, such as {@code machine_type} and {@code priority}
     * @param checked whether the jobs are first planned on this host. That is optional, since workers may have other
     *     tasks and files.
     */
    public record Request(Mapping keys, Optional<String> owner, int retries, boolean checked, Destination destination) {
        public static Request of(Mapping keys, String owner) {
            return new Request(keys, Optional.of(owner), 1, true, new ToQueue());
        }
    }

    /** Where the jobs go. */
    public sealed interface Destination {}

    public record ToQueue() implements Destination {}

    /** The jobs are only printed. */
    public record ToOutput() implements Destination {}

    /** The jobs are appended to a file, as YAML documents. */
    public record ToFile(Path file) implements Destination {}

    /**
     * Queues a suite's jobs as a new run. Returns the run's name, or empty if nothing was queued.
     *
     * @param threshold the most jobs that the run may have; 0 for no limit
     */
    public Optional<String> suite(ExpandSuite.Request suite, int threshold) throws InterruptedException {
        String type = request.keys
                .text("machine_type")
                .or(workspace.site().lab()::machineType)
                .orElseThrow(
                        () -> new InputException(
                                "Give a machine type with -m: openstack for any cloud, or one of the inventory's. Or set default_machine_type in the site file."));
        NewJobs run = ExpandSuite.of(workspace, suite).jobsToRun(request.owner, type, request.keys);
        Optional<String> queued = newRun(run.name(), run.jobs(), threshold);
        queued.ifPresent(name -> run.recipe().ifPresent(recipe -> recipe.save(workspace, name, run.jobs())));
        return queued;
    }

    public Optional<String> rerun(Rerun.Request which, int threshold) throws InterruptedException {
        Optional<Rerun> rerun = Rerun.find(workspace, which, request.owner);
        return rerun.isEmpty()
                ? Optional.empty()
                : newRun(
                        rerun.get().name(),
                        rerun.get().jobs().stream()
                                .map(job -> job.with(job.config().merge(request.keys)))
                                .toList(),
                        threshold);
    }

    /**
     * Queues single jobs, whose own keys win over the request's. Returns the run's name, or empty if nothing was
     * queued.
     *
     * @param run the run that the jobs join or begin
     * @param files the files that the jobs were read from
     */
    public Optional<String> jobs(
            List<Mapping> written,
            Optional<String> run,
            Optional<String> description,
            List<String> files,
            JobChanges changes)
            throws InterruptedException {
        List<Job> jobs = new ArrayList<>();
        for (Mapping each : written) {
            Job job = job(each, description, files);
            jobs.add(job.with(changes.apply(job.config(), files)));
        }
        String name = run.or(() -> jobs.get(0).config().text("name")).orElse(workspace.newRunName("job"));
        Optional<Integer> first = send(name, jobs);
        first.ifPresent(id -> IntStream.range(id, id + jobs.size())
                .forEach(each -> workspace.output().result("Job scheduled with name " + name + " and ID " + each)));
        return first.map(any -> name);
    }

    private Job job(Mapping written, Optional<String> description, List<String> files) throws InterruptedException {
        Mapping usual = workspace
                .site()
                .lab()
                .machineType()
                .map(type -> Mapping.EMPTY.with("machine_type", type))
                .orElse(Mapping.EMPTY);
        Mapping config = usual.merge(request.keys).merge(written).without("targets");
        return new Job(
                config.text("description")
                        .or(() -> description)
                        .orElse(String.join(" ", files).replaceAll("^-?$", "job")),
                List.of(),
                JobFiles.suitePath(Optional.empty(), config, files, workspace.home())
                        .map(path -> config.with(SuitePath.KEY, path))
                        .orElse(config));
    }

    private Optional<String> newRun(String wanted, List<Job> jobs, int threshold) throws InterruptedException {
        if (threshold > 0 && jobs.size() > threshold) {
            throw new InputException("The run would have " + jobs.size()
                    + " jobs, more than --job-threshold. Take fewer with --subset or --filter.");
        }
        String run = IntStream.iterate(1, copy -> copy + 1)
                .mapToObj(copy -> wanted + (copy == 1 ? "" : "." + copy))
                .filter(name -> workspace.store().runs().named(name).isEmpty())
                .findFirst()
                .orElseThrow();
        Optional<String> queued = send(run, jobs).map(any -> run);
        queued.ifPresent(any -> workspace.output().result("Queued " + Words.count(jobs.size(), "job") + " as " + run));
        return queued;
    }

    /**
     * Sends the jobs to the request's destination. Returns the first job's id, or empty if the destination is not the
     * queue.
     */
    private Optional<Integer> send(String run, List<Job> jobs) throws InterruptedException {
        Planner planner = workspace.planner(Planner.Mode.QUEUE, workspace.catalog());
        Site site = workspace.site();
        Submission submission = new Submission(
                run,
                request.owner
                        .or(() -> jobs.get(0).config().text("owner"))
                        .orElse("scheduled_" + workspace.defaultOwner()),
                request.checked
                        ? planner.plan(jobs).stream().map(PlannedJob::job).toList()
                        : jobs.stream()
                                .map(job -> planner.sealed(
                                        job.with(workspace.seals().open(job.config()))))
                                .toList(),
                request.retries,
                site.lab().maxJobAge());
        if (request.destination instanceof ToOutput) {
            workspace.output().result(Submission.write(submission.jobs()).stripTrailing());
            return Optional.empty();
        } else if (request.destination instanceof ToFile batch) {
            // The file may be queued from another home, which has no key to decrypt sealed configs.
            append(
                    batch.file,
                    Submission.write(submission.jobs().stream()
                            .map(job -> job.with(workspace.seals().open(job.config())))
                            .toList()));
            return Optional.empty();
        }
        Optional<String> recipients =
                request.keys.text("email").or(() -> jobs.get(0).config().text("email"));
        recipients.ifPresent(Mail::checkAddresses);
        int first = submission.send(workspace.store(), site, workspace.seals(), workspace.output()::warn);
        recipients.ifPresent(addresses -> workspace.store().queue().mailTo(run, addresses));
        try (ResultListeners listeners = workspace.listeners(List.of())) {
            listeners.begin(run);
        }
        if (workspace.store().leases().workers().isEmpty()) {
            workspace
                    .output()
                    .progress("No worker runs yet. Start one with: " + UserOutput.program() + " worker"
                            + (Demand.of(jobs.get(0).config()).isForCloud() ? " --cloud NAME (or local)" : ""));
        }
        return Optional.of(first);
    }

    private static void append(Path file, String text) {
        try {
            if (UrlCredentials.mayBeIn(text) && Redactor.URLS.findsAnyIn(text)) {
                PrivateFiles.create(file);
            }
            Files.writeString(file, text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new InputException("Cannot write " + file + ": " + Words.cause(e) + ".", e);
        }
    }
}
