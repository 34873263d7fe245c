package io.loligo.runner.results.report;

import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.loligo.runner.Status;
import io.loligo.runner.results.Comparison;
import io.loligo.runner.results.FailureGroup;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.Suspect;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.store.StoredTask;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Results as the commands and the page's API give them. See docs/api.md. Keys may be added, but never changed. */
public final class ResultsJson {
    private ResultsJson() {}

    public record RunSummary(
            String name,
            String suite,
            String branch,
            String owner,
            String status,
            int total,
            Map<String, Integer> counts,
            Instant started,
            Optional<Instant> ended,
            Optional<Duration> timeLeft,
            Path archive,
            Optional<String> uploaded) {
        public static RunSummary of(StoredRun run) {
            return new RunSummary(
                    run.name(),
                    run.info().suite(),
                    run.info().branch(),
                    run.info().owner(),
                    run.status().word(),
                    run.total(),
                    Stream.of(Status.values()).collect(toMap(Status::word, run::count)),
                    run.startedAt(),
                    run.endedAt(),
                    run.timeLeft(),
                    run.archive(),
                    run.sending().location());
        }
    }

    public record RunResults(@JsonUnwrapped RunSummary run, List<JobResult> jobs, List<Group> groups) {
        public static RunResults of(Results results) {
            return new RunResults(
                    RunSummary.of(results.run()),
                    results.jobs().stream().map(JobResult::of).toList(),
                    results.groups().stream().map(Group::of).toList());
        }
    }

    public record JobResult(
            String run,
            int id,
            String description,
            String status,
            Optional<String> failureReason,
            Optional<String> doing,
            String output,
            Optional<Duration> duration,
            List<String> earlierFailureReasons,
            Map<String, Instant> phases) {
        public static JobResult of(StoredJob job) {
            return new JobResult(
                    job.run(),
                    job.id(),
                    job.description(),
                    job.status().word(),
                    Optional.of(job.detail()).filter(any -> job.isFailure()),
                    Optional.of(job.detail()).filter(any -> !job.status().isFinal()),
                    job.output(),
                    job.duration(),
                    job.earlier(),
                    job.phases().entrySet().stream()
                            .collect(toMap(phase -> phase.getKey().word(), Map.Entry::getValue)));
        }
    }

    public record Group(
            String signature,
            String status,
            String reason,
            List<Integer> jobs,
            String label,
            String evidence,
            List<Cause> suspects) {
        static Group of(FailureGroup group) {
            return new Group(
                    group.signature(),
                    group.example().status().word(),
                    group.example().detail(),
                    group.jobs().stream().map(StoredJob::id).toList(),
                    group.label().word(),
                    group.evidence(),
                    group.suspects().stream()
                            .map(suspect -> new Cause(suspect, suspect.text()))
                            .toList());
        }
    }

    public record Cause(@JsonUnwrapped Suspect suspect, String text) {}

    public record TaskResult(
            String name, int depth, Instant started, Optional<Instant> ended, Optional<Boolean> succeeded) {
        public static TaskResult of(StoredTask task) {
            return new TaskResult(task.name(), task.depth(), task.startedAt(), task.endedAt(), task.succeeded());
        }
    }

    public record MachineEntry(
            String name,
            String run,
            int job,
            List<String> roles,
            String flavor,
            String address,
            Instant created,
            boolean up,
            String ssh) {
        public static MachineEntry of(StoredMachine machine) {
            return new MachineEntry(
                    machine.name(),
                    machine.run(),
                    machine.job(),
                    machine.roles(),
                    machine.flavor(),
                    machine.ssh().toString(),
                    machine.createdAt(),
                    machine.up(),
                    "loligo " + machine.sshArguments());
        }
    }

    public record JobChange(String description, Optional<JobResult> before, Optional<JobResult> after) {}

    /** By the kind of change. */
    public static Map<String, List<JobChange>> changes(Comparison comparison) {
        Map<String, List<JobChange>> kinds = new LinkedHashMap<>();
        comparison
                .changes()
                .forEach((kind, changes) -> kinds.put(
                        kind.name().toLowerCase(Locale.ROOT),
                        changes.stream()
                                .map(change -> new JobChange(
                                        change.job().description(),
                                        change.before().map(JobResult::of),
                                        change.after().map(JobResult::of)))
                                .toList()));
        return kinds;
    }
}
