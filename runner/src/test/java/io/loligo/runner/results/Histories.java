package io.loligo.runner.results;

import com.google.common.collect.Lists;
import io.loligo.runner.Status;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Excerpt;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;

/** Builds runs in memory. */
final class Histories {
    private final Map<StoredJob, Cases> cases = new IdentityHashMap<>();
    private final List<RunJobs> runs = new ArrayList<>();

    /** The next run's name. */
    String name() {
        return "run" + (runs.size() + 1);
    }

    /** A job whose one command printed the output, and failed if there is any. */
    StoredJob printing(String description, String output) {
        Excerpt excerpt = new Excerpt();
        output.lines().forEach(line -> excerpt.add(0, line));
        return job(
                description,
                !output.isEmpty(),
                new Findings(Findings.NONE.counts(), List.of(), excerpt.lines(), Map.of(), ""));
    }

    /** Each case is NAME for one that passed, NAME? for one that was skipped, or NAME=MESSAGE for one that failed. */
    StoredJob reporting(String description, List<String> written) {
        List<TestCase> all = written.stream()
                .map(each -> new TestCase(
                        each.replaceAll("[=?].*", ""),
                        each.contains("=")
                                ? TestCase.Status.FAIL
                                : each.endsWith("?") ? TestCase.Status.SKIP : TestCase.Status.PASS,
                        Duration.ofSeconds(each.replaceAll("[=?].*", "").length()),
                        StringUtils.substringAfter(each, "="),
                        ""))
                .toList();
        List<Findings.FailedCase> failed = all.stream()
                .filter(each -> each.status() == TestCase.Status.FAIL)
                .map(each -> new Findings.FailedCase(each.name(), each.message(), 0, false))
                .toList();
        StoredJob job = job(
                description, !failed.isEmpty(), new Findings(Findings.Counts.of(all), failed, List.of(), Map.of(), ""));
        cases.put(job, Cases.of(all));
        return job;
    }

    StoredJob measuring(double value, Findings.Better better) {
        return job(
                "bench",
                false,
                new Findings(
                        Findings.NONE.counts(),
                        List.of(),
                        List.of(),
                        Map.of("ops", new Findings.Metric(value, Optional.of(better))),
                        ""));
    }

    private StoredJob job(String description, boolean failed, Findings findings) {
        return new StoredJob(
                name(),
                1,
                description,
                failed ? Status.FAIL : Status.PASS,
                failed ? "Command failed on node with status 1: 'make test'" : "",
                "",
                Map.of(),
                Optional.empty(),
                1,
                List.of(),
                findings);
    }

    /** Adds a run, and returns it with the runs before it. */
    RunSource add(String revision, List<StoredJob> jobs) {
        List<RunJobs> earlier = newestFirst();
        runs.add(new RunJobs(
                new StoredRun(
                        name(),
                        new RunInfo("suite", "", "ann", "project", revision),
                        Path.of(""),
                        RunPlacement.NONE,
                        Instant.ofEpochSecond(runs.size()),
                        Optional.empty(),
                        Map.of(),
                        StoredRun.UploadState.NONE),
                jobs,
                job -> cases.getOrDefault(job, Cases.NONE)));
        return new RunSource(
                runs.get(runs.size() - 1),
                limit -> earlier.stream().limit(limit).toList());
    }

    RunSource add(String revision, StoredJob job) {
        return add(revision, List.of(job));
    }

    List<RunJobs> newestFirst() {
        return List.copyOf(Lists.reverse(runs));
    }

    static List<FailureGroup> triage(RunSource source) {
        return Triage.of(source.run(), source.earlier().apply(Triage.HISTORY));
    }
}
