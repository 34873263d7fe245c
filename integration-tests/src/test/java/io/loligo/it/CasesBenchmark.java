package io.loligo.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Status;
import io.loligo.runner.archive.EvidenceFiles;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Evidence;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.Report;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What it costs to keep a job's test cases, beside reading them. */
class CasesBenchmark {
    private static final int CASES = 100_000;

    @TempDir
    Path directory;

    /** As pytest writes it. One case in a hundred fails. */
    static String report(int cases) {
        return IntStream.range(0, cases)
                .mapToObj(id ->
                        "<testcase classname=\"tests.test_part%d\" name=\"test_case[%d]\" time=\"0.%03d\">%s</testcase>"
                                .formatted(
                                        id / 100,
                                        id,
                                        id % 997,
                                        id % 100 == 7
                                                ? "<failure message=\"assert 1 == 2\">"
                                                        + "  a line of the trace\n".repeat(20) + "</failure>"
                                                : ""))
                .collect(joining("", "<testsuites><testsuite name=\"pytest\">", "</testsuite></testsuites>"));
    }

    /** A run does this once, so the first round counts as well as the median. Storing includes masking, the archive's file and the commit. */
    @Test
    void storingAgainstParsing() throws Exception {
        Path file = Files.writeString(directory.resolve("junit.xml"), report(CASES));
        Redactor redactor = Redactor.URLS.and(List.of("an-api-token-0123456789"));
        double[] parsing = new double[7];
        double[] storing = new double[parsing.length];
        try (Store store = new Store(directory.resolve("store.db"))) {
            add(store, "empty", Evidence.NONE);
            for (int round = 0; round < parsing.length; round++) {
                String run = "run" + round;
                List<TestCase> read = new ArrayList<>();
                parsing[round] =
                        Figures.seconds(() -> read.addAll(Report.read(file).cases()));
                storing[round] = Figures.seconds(() -> {
                    Evidence evidence = new Evidence(
                            new Findings(Findings.Counts.of(read), List.of(), List.of(), Map.of(), ""),
                            Cases.of(read.stream()
                                    .map(each -> each.forStoring(redactor))
                                    .toList()));
                    new EvidenceFiles(directory).write(evidence);
                    add(store, run, evidence);
                });
                assertThat(store.jobs().cases(store.jobs().of(run).get(0)).all())
                        .hasSize(CASES);
            }
        }
        Figures.print(
                "storing and parsing 100,000 cases: first %.2f s and %.2f s (%.2f times), median %.2f s and %.2f s (%.2f times)",
                storing[0],
                parsing[0],
                storing[0] / parsing[0],
                Figures.median(storing),
                Figures.median(parsing),
                Figures.median(storing) / Figures.median(parsing));
    }

    private void add(Store store, String run, Evidence evidence) {
        store.imports()
                .add(
                        new StoredRun(
                                run,
                                new RunInfo("", "", ""),
                                directory,
                                RunPlacement.NONE,
                                Instant.now(),
                                Optional.empty(),
                                Map.of(),
                                StoredRun.UploadState.NONE),
                        List.of(new StoredJob(
                                run,
                                1,
                                "job",
                                Status.FAIL,
                                "",
                                "",
                                Map.of(),
                                Optional.empty(),
                                1,
                                List.of(),
                                evidence.findings())),
                        job -> Mapping.EMPTY,
                        job -> evidence.cases());
    }
}
