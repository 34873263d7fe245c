package io.loligo.cli;

import static java.util.Objects.requireNonNull;

import io.loligo.provisioner.PrivateFiles;
import io.loligo.runner.archive.LogFollower;
import io.loligo.runner.store.StoredRun;
import io.loligo.web.Actions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** What the page's buttons do: the same command as a person would type, in a process of its own. */
record PageActions(Workspace workspace) implements Actions {
    /** Tells that process which cloud it must find, since the page's credentials may be for another. */
    static final String SCOPE = "LOLIGO_EXPECTED_SCOPE";

    private static final Duration PATIENCE = Duration.ofMinutes(10);

    @Override
    public Outcome rerun(StoredRun run, Optional<Integer> job, String owner) throws InterruptedException {
        List<String> words = new ArrayList<>(
                run.origins().isQueue() ? List.of("suite", "--owner=" + owner) : List.of("openstack", "--detach"));
        words.add("--rerun=" + run.name());
        job.ifPresent(id -> words.add("--rerun-jobs=" + id));
        return execute(words, run.origins().scope(), "");
    }

    @Override
    public Outcome tearDown(StoredRun run) throws InterruptedException {
        List<String> words = new ArrayList<>(List.of("openstack", "--teardown", "--run=" + run.name()));
        run.origins().flags().stream()
                .filter(flag -> flag.matches("(?s)--(cloud|cluster|owner)=.*"))
                .forEach(words::add);
        return execute(words, run.origins().scope(), "");
    }

    @Override
    public Outcome setLock(String host, boolean locked, String owner) throws InterruptedException {
        return execute(List.of("lock", locked ? "--lock" : "--unlock", "--owner=" + owner, "--", host), "", "");
    }

    @Override
    public Outcome schedule(Map<String, String> form, String owner) throws InterruptedException {
        String job = form.getOrDefault("job", "");
        List<String> words = new ArrayList<>(List.of(job.isBlank() ? "suite" : "schedule", "--owner=" + owner));
        for (String field : job.isBlank()
                ? List.of("suite", "suite-repo", "suite-branch", "filter", "limit", "machine-type", "priority")
                : List.of("name", "machine-type", "priority")) {
            if (!form.getOrDefault(field, "").isBlank()) {
                words.add("--" + field + "=" + requireNonNull(form.get(field)).strip());
            }
        }
        words.addAll(job.isBlank() ? List.of() : List.of("-"));
        return execute(words, "", job);
    }

    private Outcome execute(List<String> arguments, String scope, String input) throws InterruptedException {
        try {
            Path log =
                    Files.createTempFile(PrivateFiles.directory(workspace.page().directory()), "action", ".log");
            ProcessBuilder builder = Service.inOwnSession(List.of(), arguments, log);
            builder.environment().put(SCOPE, scope);
            Path typed = Files.writeString(Path.of(log + ".in"), input);
            Process process = builder.redirectInput(typed.toFile()).start();
            Files.delete(typed);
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
