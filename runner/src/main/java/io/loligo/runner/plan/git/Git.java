package io.loligo.runner.plan.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.system.Download;
import io.loligo.provisioner.system.LocalProgram;
import io.loligo.provisioner.waiting.ReportedWait;
import io.loligo.runner.secrets.Redactor;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs git for one repository, with a deadline and no prompts. */
record Git(String repo) {
    private static final Duration TIMEOUT = Duration.ofMinutes(30);

    /** Runs git, and returns its standard output. */
    String run(String... arguments) throws InterruptedException {
        return run(Map.of(), arguments);
    }

    String run(Map<String, String> variables, String... arguments) throws InterruptedException {
        ProcessBuilder git = new ProcessBuilder(
                Stream.concat(Stream.of("git"), Stream.of(arguments)).toList());
        git.environment().keySet().removeAll(List.of("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"));
        git.environment().put("GIT_TERMINAL_PROMPT", "0");
        git.environment().putAll(variables);
        git.environment().putAll(GitLogin.variables(repo, git.environment()));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        try (ReportedWait wait = ReportedWait.start("git to read " + Download.shown(repo))) {
            if (LocalProgram.run(git, out, err, TIMEOUT) != 0) {
                String said = err.toString(UTF_8)
                        .lines()
                        .findFirst()
                        .orElse("no reason given")
                        .replaceAll("\\.$", "");
                throw new UnavailableException(
                        Redactor.URLS.text(Download.shown("Cannot use the repository " + repo + ": " + said))
                                + ". Check its address, and that 'git ls-remote' can read it.");
            }
        }
        return out.toString(UTF_8);
    }
}
