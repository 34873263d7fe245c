package io.loligo.runner.results;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Status;
import io.loligo.runner.archive.EvidenceFiles;
import io.loligo.runner.archive.RunArchive;
import io.loligo.runner.archive.RunManifest;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A run's directory, from Loligo or from teuthology. */
public record ArchivedRun(StoredRun run, List<ArchivedJob> jobs, List<StoredJob> results) {
    private static final Pattern STAMP = Pattern.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}_[0-9]{2}:[0-9]{2}:[0-9]{2}");

    /**
     * Whether the user's argument names a directory, rather than a run in the store. A name with no slash does so only
     * if the store has no such run and the directory holds jobs, which a suite's directory does not.
     */
    public static boolean isNamedBy(String wanted, Store store) {
        return wanted.contains("/") || (store.runs().named(wanted).isEmpty() && holdsJobs(Path.of(wanted)));
    }

    /** Reads the archive of the run that a user names, by its directory or by its name in the store. */
    public static ArchivedRun find(String wanted, Store store) {
        return read(
                isNamedBy(wanted, store)
                        ? Path.of(wanted)
                        : store.runs().find(wanted).archive());
    }

    public static boolean holdsJobs(Path directory) {
        return Files.isDirectory(directory) && !jobDirectories(directory).isEmpty();
    }

    /** Returns the directory itself if it is a run's, and otherwise the run directories in it. */
    public static List<Path> within(Path directory) {
        return holdsJobs(directory)
                ? List.of(directory)
                : children(directory).stream().filter(ArchivedRun::holdsJobs).toList();
    }

    public static ArchivedRun read(Path place) {
        Path directory = place.toAbsolutePath().normalize();
        List<ArchivedJob> jobs = jobsIn(directory);
        if (jobs.isEmpty()) {
            throw new InputException(
                    place + " is not a run's directory: it holds no job directories, whose names are numbers."
                            + within(directory).stream()
                                    .limit(1)
                                    .map(run -> " Did you mean " + run + "?")
                                    .collect(joining()));
        }
        String name = String.valueOf(directory.getFileName());
        Map<Integer, StoredJob> byId = new TreeMap<>();
        new RunManifest(directory).expectedJobs().forEach(id -> byId.put(id, withoutResult(name, id)));
        jobs.forEach(job -> byId.put(job.id(), job.result(name)));
        List<StoredJob> results = List.copyOf(byId.values());
        Map<Status, Integer> counts = new EnumMap<>(Status.class);
        results.forEach(job -> counts.merge(job.status(), 1, Integer::sum));
        Instant firstJob = results.stream()
                .flatMap(job -> job.startedAt().stream())
                .min(Comparator.naturalOrder())
                .orElseThrow();
        Optional<Instant> end = results.stream()
                .flatMap(job -> Stream.ofNullable(job.phases().get(StoredJob.Phase.CLOSED)))
                .max(Comparator.naturalOrder())
                .filter(any -> results.stream().allMatch(StoredJob::closed));
        RunInfo info = new RunInfo(first(jobs, "suite"), first(jobs, "branch"), first(jobs, "owner"))
                .testing(jobs.get(0).config());
        return new ArchivedRun(
                new StoredRun(
                        name,
                        info,
                        directory,
                        RunPlacement.NONE,
                        stamp(name).orElse(firstJob),
                        end,
                        counts,
                        StoredRun.UploadState.NONE),
                jobs,
                results);
    }

    /**
     * Returns a placeholder for a job that has no directory here: it has not started, or its files are on another host.
     */
    private static StoredJob withoutResult(String run, int id) {
        return new StoredJob(
                run, id, "", Status.QUEUED, "", "", Map.of(), Optional.empty(), 1, List.of(), Findings.NONE);
    }

    public static List<ArchivedJob> jobsIn(Path run) {
        return jobDirectories(run).stream()
                .map(job -> new ArchivedJob(job, Integer.parseInt(String.valueOf(job.getFileName()))))
                .sorted(Comparator.comparingInt(ArchivedJob::id))
                .toList();
    }

    RunJobs content() {
        return new RunJobs(run, results, this::cases);
    }

    private Cases cases(StoredJob job) {
        return job.findings().counts().total() == 0
                ? Cases.NONE
                : new EvidenceFiles(new RunArchive(run.archive()).job(job.id())).cases();
    }

    /**
     * Returns the earlier runs of the same project in the same parent directory, newest first. Their suite and time are
     * read from the directories' names.
     */
    List<RunJobs> earlier(int limit) {
        return children(run.archive().resolveSibling("")).stream()
                .filter(other -> String.valueOf(other.getFileName())
                        .contains("-" + run.info().suite() + "-"))
                .flatMap(other -> stamp(String.valueOf(other.getFileName()))
                        .filter(run.startedAt()::isAfter)
                        .map(time -> Map.entry(time, other))
                        .stream())
                .sorted(Map.Entry.<Instant, Path>comparingByKey().reversed())
                .map(Map.Entry::getValue)
                .filter(ArchivedRun::holdsJobs)
                .map(other -> read(other).content())
                .filter(other -> other.run().info().project().equals(run.info().project()))
                .limit(limit)
                .toList();
    }

    /**
     * Imports the run. It is refused if a job's directory is a symbolic link, since the page would serve whatever the
     * link leads to.
     */
    public void importInto(Store store) {
        if (jobs.stream().anyMatch(job -> Files.isSymbolicLink(job.directory()))) {
            throw new InputException("Some jobs of " + run.archive()
                    + " are links, which are not imported. Copy them there with cp -L.");
        }
        Map<Integer, ArchivedJob> byId = jobs.stream().collect(toMap(ArchivedJob::id, job -> job));
        store.imports()
                .add(
                        run,
                        results,
                        job -> Optional.ofNullable(byId.get(job.id()))
                                .map(ArchivedJob::config)
                                .orElse(Mapping.EMPTY),
                        this::cases);
    }

    private static String first(List<ArchivedJob> jobs, String key) {
        return jobs.stream()
                .limit(5)
                .map(job -> job.text(key))
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("");
    }

    private static Optional<Instant> stamp(String name) {
        try {
            return STAMP.matcher(name)
                    .results()
                    .findFirst()
                    .map(time -> LocalDateTime.parse(time.group().replace('_', 'T'))
                            .atZone(ZoneId.systemDefault())
                            .toInstant());
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    private static List<Path> jobDirectories(Path run) {
        return children(run).stream()
                .filter(child -> String.valueOf(child.getFileName()).matches("0|[1-9][0-9]{0,8}"))
                .toList();
    }

    static List<Path> children(Path directory) {
        try (Stream<Path> children = Files.list(directory)) {
            return children.filter(Files::isDirectory).sorted().toList();
        } catch (IOException e) {
            throw new InputException("Cannot read the directory " + directory + ": " + Words.cause(e) + ".", e);
        }
    }
}
