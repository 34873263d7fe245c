package io.loligo.web;

import static java.util.stream.Collectors.toSet;

import io.javalin.http.Context;
import io.loligo.runner.Status;
import io.loligo.runner.archive.LogWindow;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredInvestigation;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredMachine;
import io.loligo.runner.store.StoredRun;
import io.loligo.runner.store.StoredTask;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** What a job's page shows. Public for the templates. */
public record JobView(
        StoredRun run,
        StoredJob job,
        List<StoredTask> tasks,
        List<StoredMachine> machines,
        List<File> files,
        String config,
        Log log,
        List<String> notes,
        Optional<String> elsewhere,
        CaseList cases,
        Optional<Instant> pausedUntil,
        List<StoredInvestigation> investigations) {
    static final int MAX_TASKS = 300;
    private static final int CASES_PER_PAGE = 100;
    private static final int MAX_EXPLAINED = 5;

    /**
     * One page of the job's test cases, failed ones first. {@code failed} holds the first few failures, and is the same
     * on every page.
     */
    public record CaseList(List<TestCase> shown, int page, boolean hasMore, List<TestCase> failed) {
        static CaseList of(Store store, StoredJob job, int page) {
            Findings.Counts counts = job.findings().counts();
            List<TestCase> shown = counts.total() == 0
                    ? List.of()
                    : store.jobs().cases(job, (page - 1) * CASES_PER_PAGE, CASES_PER_PAGE);
            Set<String> reported = job.findings().reportedFailures().stream()
                    .map(Findings.FailedCase::name)
                    .collect(toSet());
            return new CaseList(
                    shown,
                    page,
                    counts.total() > page * CASES_PER_PAGE,
                    (page == 1 ? shown : store.jobs().cases(job, 0, CASES_PER_PAGE))
                            .stream()
                                    .filter(each ->
                                            each.status() == TestCase.Status.FAIL && reported.contains(each.name()))
                                    .limit(MAX_EXPLAINED)
                                    .toList());
        }
    }

    /** One of the job's files. The path is relative to the job's directory. */
    public record File(String path, long bytes) {
        static boolean isText(String path) {
            return !path.matches(
                    "(?is).*(\\.(tgz|tar|tar\\.gz|xz|zst|bz2|zip|jar|png|jpe?g|pdf|img|bin|core(\\.gz)?)|/coredump/.*)");
        }

        public boolean isText() {
            return isText(path);
        }

        public String size() {
            return FileUtils.byteCountToDisplaySize(bytes);
        }
    }

    /** The part of a log file that the page shows. */
    public record Log(String name, LogWindow window) {}

    static JobView of(Lookup lookup, Context request) throws IOException {
        Store store = lookup.store();
        StoredJob job = lookup.job(request);
        JobFolder folder = lookup.folder(job);
        // A live refresh skips the log, because the page already has it.
        LogWindow window = request.header("Loligo-Refresh") == null
                ? folder.window(request, !job.closed())
                : new LogWindow(List.of(), 0, 0, 0);
        return new JobView(
                lookup.run(request),
                job,
                store.jobs().tasks(job, MAX_TASKS),
                store.machines().of(job.run(), job.id()),
                folder.files(),
                Redactor.URLS.text(store.jobs().yaml(job)),
                new Log(JobFolder.logName(request), window),
                store.jobs().notes(job),
                store.jobs()
                        .place(job)
                        .elsewhere()
                        .filter(any -> folder.place().filter(Files::isDirectory).isEmpty()),
                CaseList.of(store, job, Lookup.page(request)),
                Optional.ofNullable(store.pauses().of(job.run()).get(job.id())),
                job.status() == Status.FAIL ? store.investigations().of(job) : List.of());
    }

    /**
     * Splits the log into a section for each task. For a failed job, tasks that show no failure start folded, unless
     * {@code placed} says that the user asked for a particular part of the log.
     */
    public List<LogSection> sections(boolean placed) {
        Map<String, String> roles = ShownLine.rolesByNode(machines);
        return LogSection.of(
                log.window.lines().stream()
                        .map(line -> ShownLine.of(line, roles))
                        .toList(),
                job.isFailure() && job.closed() && !placed,
                tellingOffsets());
    }

    public Set<Long> tellingOffsets() {
        return job.tellingLines().stream().map(Findings.Line::offset).collect(toSet());
    }

    /** Returns the offset at which the log reports the failure of a test case. */
    public Optional<Long> offsetOf(TestCase failed) {
        return job.findings().failedCases().stream()
                .filter(each -> each.name().equals(failed.name()))
                .map(Findings.FailedCase::offset)
                .findFirst();
    }

    /** Returns a node's roles and name, such as "server.0 (its-name)". */
    public String nodeLabel(String node) {
        return Optional.ofNullable(ShownLine.rolesByNode(machines).get(node))
                .map(roles -> roles + " (" + node + ")")
                .orElse(node);
    }

    public boolean hasMoreFiles() {
        return files.size() > JobFolder.MAX_FILES;
    }

    /**
     * Returns the names of the job's nodes. This also looks at the files, which are the only source for an imported
     * job.
     */
    public List<String> nodes() {
        return Stream.concat(
                        machines.stream().map(StoredMachine::name),
                        files.stream()
                                .map(file -> file.path.split("/", 3))
                                .filter(parts -> parts.length == 3 && parts[0].equals("remote"))
                                .map(parts -> parts[1]))
                .distinct()
                .toList();
    }
}
