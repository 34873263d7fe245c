package io.loligo.runner.results.report;

import static java.util.stream.Collectors.toMap;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.collect.Maps;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.results.Comparison;
import io.loligo.runner.results.FailureGroup;
import io.loligo.runner.results.Regression;
import io.loligo.runner.results.Results;
import io.loligo.runner.results.Suspect;
import io.loligo.runner.store.MachineCost;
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

/**
 * The JSON form of results, for the commands and the page's API (see docs/api.md). Keys may be added, but never
 * changed.
 */
public final class ResultsJson {
    private ResultsJson() {}

    public record RunSummary(
            String name,
            String suite,
            String branch,
            String owner,
            String project,
            String revision,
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
                    run.info().project(),
                    run.info().revision(),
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

    public record RunResults(
            @JsonUnwrapped RunSummary run,
            List<JobResult> jobs,
            List<Group> groups,
            List<WorseMetric> regressions,
            Optional<MachineCost.Hours> cost) {
        public static RunResults of(Results results) {
            return new RunResults(
                    RunSummary.of(results.run()),
                    results.jobs().stream()
                            .map(job -> JobResult.of(job, results.cases(job)))
                            .toList(),
                    results.groups().stream().map(Group::of).toList(),
                    WorseMetric.of(results.regressions().found()),
                    results.cost().map(MachineCost::hours));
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
            Map<String, Instant> phases,
            List<CaseResult> cases,
            Map<String, Double> metrics,
            List<String> tellingLines,
            Map<String, List<String>> servedBefore) {
        public static JobResult of(StoredJob job, Cases cases) {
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
                            .collect(toMap(phase -> phase.getKey().word(), Map.Entry::getValue)),
                    cases.all().stream()
                            .map(each -> new CaseResult(
                                    each.name(),
                                    each.status().word(),
                                    each.duration().toNanos() / 1e9,
                                    each.message()))
                            .toList(),
                    Maps.transformValues(job.findings().metrics(), Findings.Metric::value),
                    job.tellingLines().stream().map(Findings.Line::text).toList(),
                    job.findings().servedBefore());
        }
    }

    /**
     * A test case. Its duration is a plain number of seconds, since many cases take less than the millisecond that
     * other durations are rounded to.
     */
    public record CaseResult(String name, String status, double duration, String message) {}

    public record WorseMetric(
            int job, String metric, double value, double usual, double noise, int samples, String text) {
        static List<WorseMetric> of(List<Regression> regressions) {
            return regressions.stream()
                    .map(each -> new WorseMetric(
                            each.job().id(),
                            each.metric(),
                            each.value(),
                            each.usual(),
                            each.noise(),
                            each.samples(),
                            each.text()))
                    .toList();
        }
    }

    public record Group(
            String signature,
            List<String> symptoms,
            String status,
            String reason,
            List<Integer> jobs,
            String label,
            String evidence,
            List<Cause> suspects) {
        static Group of(FailureGroup group) {
            return new Group(
                    group.signature(),
                    group.symptoms(),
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
            String name,
            String title,
            int depth,
            Instant started,
            Optional<Instant> ended,
            Optional<Boolean> succeeded) {
        public static TaskResult of(StoredTask task) {
            return new TaskResult(
                    task.name(), task.label(), task.depth(), task.startedAt(), task.endedAt(), task.succeeded());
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

    public record JobChange(
            String description,
            Optional<JobResult> before,
            Optional<JobResult> after,
            List<String> brokenCases,
            List<String> fixedCases,
            List<WorseMetric> regressions) {}

    /** Returns a comparison's jobs, grouped by the kind of change. */
    public static Map<String, List<JobChange>> changes(Comparison comparison) {
        Map<String, List<JobChange>> kinds = new LinkedHashMap<>();
        comparison
                .changes()
                .forEach((kind, changes) -> kinds.put(
                        kind.name().toLowerCase(Locale.ROOT),
                        changes.stream()
                                .map(change -> new JobChange(
                                        change.job().description(),
                                        change.before()
                                                .map(job -> JobResult.of(
                                                        job,
                                                        comparison
                                                                .first()
                                                                .cases()
                                                                .apply(job))),
                                        change.after()
                                                .map(job -> JobResult.of(
                                                        job,
                                                        comparison
                                                                .second()
                                                                .cases()
                                                                .apply(job))),
                                        change.brokenCases(),
                                        change.fixedCases(),
                                        WorseMetric.of(comparison.regressions().of(change.job()))))
                                .toList()));
        return kinds;
    }
}
