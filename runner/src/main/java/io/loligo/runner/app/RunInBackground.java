package io.loligo.runner.app;

import io.loligo.provisioner.system.PrivateFiles;
import io.loligo.runner.archive.LogFollower;
import io.loligo.runner.store.StoredRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Starts a rerun or an investigation in a process of its own, since a run must outlive the page that asked for it. */
public record RunInBackground(Workspace workspace) {
    private static final Duration TIMEOUT = Duration.ofMinutes(10);

    /** Reruns the given job, or else all jobs that did not pass. Returns once the new run has started. */
    public Outcome rerun(StoredRun run, Optional<Integer> job) throws InterruptedException {
        List<String> words = new ArrayList<>(List.of("openstack", "--detach", "--rerun=" + run.name()));
        job.ifPresent(id -> words.add("--rerun-jobs=" + id));
        return start(run, words);
    }

    /** Returns once the investigation has started. */
    public Outcome investigate(StoredRun run, int job) throws InterruptedException {
        return start(run, List.of("investigate", "--detach", "--", run.name(), Integer.toString(job)));
    }

    private Outcome start(StoredRun run, List<String> words) throws InterruptedException {
        try {
            Path log =
                    Files.createTempFile(PrivateFiles.directory(workspace.page().directory()), "action", ".log");
            ProcessBuilder builder = BackgroundServer.inOwnSession(List.of(), words, log);
            builder.environment().put(ChosenCloud.SCOPE, run.placement().scope());
            Process process = builder.start();
            boolean ended = process.waitFor(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
            new LogFollower(log).more().lines().forEach(workspace.output()::progress);
            if (!ended) {
                workspace
                        .output()
                        .progress("The command is still running, as process " + process.pid() + ". Its output is in "
                                + log + ".");
                return Outcome.UNAVAILABLE;
            }
            Files.delete(log);
            return process.exitValue() == 0 ? Outcome.PASSED : Outcome.FAILED;
        } catch (IOException e) {
            throw workspace.home().unusable(e);
        }
    }
}
