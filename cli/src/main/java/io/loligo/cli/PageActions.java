package io.loligo.cli;

import io.loligo.runner.archive.LogFollower;
import io.loligo.runner.store.StoredRun;
import io.loligo.web.Actions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** What the page's buttons do: the same command as a person would type, in a process of its own. */
record PageActions(Workspace workspace) implements Actions {
    /** Tells that process which cloud it must find, since the page's credentials may be for another. */
    static final String SCOPE = "LOLIGO_EXPECTED_SCOPE";

    private static final Duration PATIENCE = Duration.ofMinutes(10);

    @Override
    public Outcome rerun(StoredRun run, Optional<Integer> job, String owner) throws InterruptedException {
        List<String> words = new ArrayList<>(List.of("openstack", "--detach", "--rerun=" + run.name()));
        job.ifPresent(id -> words.add("--rerun-jobs=" + id));
        return execute(words, run);
    }

    @Override
    public Outcome tearDown(StoredRun run) throws InterruptedException {
        List<String> words = new ArrayList<>(List.of("openstack", "--teardown", "--run=" + run.name()));
        run.origins().flags().stream()
                .filter(flag -> flag.matches("(?s)--(cloud|cluster|owner)=.*"))
                .forEach(words::add);
        return execute(words, run);
    }

    private Outcome execute(List<String> arguments, StoredRun run) throws InterruptedException {
        try {
            Path log = Files.createTempFile(workspace.page().directory(), "action", ".log");
            ProcessBuilder builder = Service.inOwnSession(List.of(), arguments, log);
            builder.environment().put(SCOPE, run.origins().scope());
            Process process = builder.start();
            boolean ended = process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS);
            String output = new LogFollower(log).more();
            if (!ended) {
                return new Outcome(
                        false,
                        output + "It is still at work, as process " + process.pid() + ". Its output is in " + log
                                + ".");
            }
            Files.delete(log);
            return new Outcome(process.exitValue() == 0, output);
        } catch (IOException e) {
            throw workspace.home.unusable(e);
        }
    }
}
