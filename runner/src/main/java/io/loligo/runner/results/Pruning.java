package io.loligo.runner.results;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.FileTrees;
import io.loligo.runner.Status;
import io.loligo.runner.archive.Gzip;
import io.loligo.runner.archive.JobArchive;
import io.loligo.runner.archive.RunManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/**
 * Frees space in an archive. Each age is in days, and a negative one turns its rule off. Symbolic links are not
 * followed, and a job with no verdict is left alone, since it may be running.
 */
public record Pruning(int passed, int failed, int remotes, int compress, boolean dryRun) {
    private static final String PRESERVE = ".preserve";

    /** Prunes the archive, and returns a message for each thing that could not be pruned. */
    public List<String> run(Path archive, Consumer<String> done) throws InterruptedException {
        List<String> troubles = new ArrayList<>();
        for (Path run : ArchivedRun.children(archive)) {
            List<Integer> deletedPasses = new ArrayList<>();
            for (ArchivedJob job : isSpared(run) ? List.<ArchivedJob>of() : ArchivedRun.jobsIn(run)) {
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                try {
                    prune(job, done);
                    if (job.status() == Status.PASS && !Files.exists(job.directory(), LinkOption.NOFOLLOW_LINKS)) {
                        deletedPasses.add(job.id());
                    }
                } catch (IOException e) {
                    troubles.add("Cannot prune " + job.directory() + ": " + Words.cause(e) + ".");
                }
            }
            try {
                new RunManifest(run).addPrunedPasses(deletedPasses);
            } catch (InputException | UnavailableException e) {
                troubles.add(Words.cause(e));
            }
        }
        return troubles;
    }

    private static boolean isSpared(Path directory) {
        return Files.isSymbolicLink(directory) || Files.exists(directory.resolve(PRESERVE));
    }

    private void prune(ArchivedJob job, Consumer<String> done) throws IOException {
        Path directory = job.directory();
        Path log = directory.resolve(JobArchive.LOG);
        FileTime changed = Files.getLastModifiedTime(directory);
        IntPredicate isOlder = days ->
                days >= 0 && changed.toInstant().plus(Duration.ofDays(days)).isBefore(Instant.now());
        if (isSpared(directory) || !job.status().isFinal()) {
            return;
        } else if (isOlder.test(job.status() == Status.PASS ? passed : failed)) {
            delete(directory, done);
            return;
        }
        for (String bulky : isOlder.test(remotes) ? List.of("remote", "data") : List.<String>of()) {
            delete(directory.resolve(bulky), done);
        }
        if (isOlder.test(compress) && Files.isRegularFile(log, LinkOption.NOFOLLOW_LINKS)) {
            if (!dryRun) {
                Gzip.compress(log);
            }
            done.accept((dryRun ? "Would compress " : "Compressed ") + log);
        }
        // Restore the modification time, since the job's age is read from it.
        if (!Files.getLastModifiedTime(directory).equals(changed)) {
            Files.setLastModifiedTime(directory, changed);
        }
    }

    private void delete(Path path, Consumer<String> done) throws IOException {
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            if (!dryRun) {
                FileTrees.delete(path);
            }
            done.accept((dryRun ? "Would delete " : "Deleted ") + path);
        }
    }
}
