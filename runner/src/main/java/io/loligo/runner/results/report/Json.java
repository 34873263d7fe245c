package io.loligo.runner.results.report;

import static java.util.stream.Collectors.toMap;

import io.loligo.facets.yaml.Fields;
import io.loligo.runner.Status;
import io.loligo.runner.results.Comparison;
import io.loligo.runner.results.FailureGroup;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.store.StoredTask;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Results as the commands and the page's API give them. See docs/api.md. Keys may be added, but never changed. */
public final class Json {
    private Json() {}

    public static Map<String, Object> run(StoredRun run) {
        Map<String, Object> counts = new LinkedHashMap<>();
        Stream.of(Status.values()).forEach(status -> counts.put(status.word(), run.count(status)));
        return Fields.of(
                "name",
                run.name(),
                "suite",
                run.info().suite(),
                "branch",
                run.info().branch(),
                "owner",
                run.info().owner(),
                "status",
                run.status().word(),
                "total",
                run.total(),
                "counts",
                counts,
                "started",
                run.startedAt(),
                "ended",
                run.endedAt(),
                "time_left",
                run.timeLeft(),
                "archive",
                run.archive(),
                "uploaded",
                run.sending().location());
    }

    public static Map<String, Object> results(Results results) {
        Map<String, Object> all = run(results.run());
        all.put("jobs", results.jobs().stream().map(Json::job).toList());
        all.put("groups", results.groups().stream().map(Json::group).toList());
        return all;
    }

    public static Map<String, Object> job(StoredJob job) {
        return Fields.of(
                "run",
                job.run(),
                "id",
                job.id(),
                "description",
                job.description(),
                "status",
                job.status().word(),
                "failure_reason",
                Optional.of(job.detail()).filter(any -> job.isFailure()),
                "doing",
                Optional.of(job.detail()).filter(any -> !job.status().isFinal()),
                "output",
                job.output(),
                "duration",
                job.duration(),
                "earlier_failure_reasons",
                job.earlier(),
                "phases",
                job.phases().entrySet().stream()
                        .collect(toMap(phase -> phase.getKey().word(), Map.Entry::getValue)));
    }

    private static Map<String, Object> group(FailureGroup group) {
        return Fields.of(
                "signature",
                group.signature(),
                "status",
                group.example().status().word(),
                "reason",
                group.example().detail(),
                "jobs",
                group.jobs().stream().map(StoredJob::id).toList(),
                "label",
                group.label().word(),
                "evidence",
                group.evidence(),
                "suspects",
                group.suspects().stream()
                        .map(suspect -> Fields.of(
                                "fragments",
                                suspect.fragments(),
                                "failed_with",
                                suspect.failedWith(),
                                "jobs_with",
                                suspect.jobsWith(),
                                "failed_without",
                                suspect.failedWithout(),
                                "jobs_without",
                                suspect.jobsWithout(),
                                "chance",
                                suspect.chance(),
                                "text",
                                suspect.text()))
                        .toList());
    }

    public static Map<String, Object> task(StoredTask task) {
        return Fields.of(
                "name",
                task.name(),
                "depth",
                task.depth(),
                "started",
                task.startedAt(),
                "ended",
                task.endedAt(),
                "succeeded",
                task.succeeded());
    }

    public static Map<String, Object> machine(StoredMachine machine) {
        return Fields.of(
                "name",
                machine.name(),
                "run",
                machine.run(),
                "job",
                machine.job(),
                "roles",
                machine.roles(),
                "flavor",
                machine.flavor(),
                "address",
                machine.ssh().toString(),
                "created",
                machine.createdAt(),
                "up",
                machine.up(),
                "ssh",
                "loligo " + machine.sshArguments());
    }

    public static Map<String, Object> comparison(Comparison comparison) {
        Map<String, Object> kinds = new LinkedHashMap<>();
        comparison
                .changes()
                .forEach((kind, changes) -> kinds.put(
                        kind.name().toLowerCase(Locale.ROOT),
                        changes.stream()
                                .map(change -> Fields.of(
                                        "description",
                                        change.job().description(),
                                        "before",
                                        change.before().map(Json::job),
                                        "after",
                                        change.after().map(Json::job)))
                                .toList()));
        return kinds;
    }
}
