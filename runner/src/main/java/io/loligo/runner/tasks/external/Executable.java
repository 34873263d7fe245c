package io.loligo.runner.tasks.external;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Context;
import io.loligo.runner.task.LocalHost;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskFailure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * A task that is a program on the machine that runs Loligo. The program is called with {@code setup} and later with
 * {@code cleanup}, and reads JSON from standard input.
 */
record Executable(Path file) implements Task {
    @Override
    public String name() {
        return String.valueOf(file.getFileName());
    }

    /** Returns the comment at the top of the file, so that listing tasks runs no program. */
    @Override
    public String help() {
        try (InputStream in = Files.newInputStream(file)) {
            String comment = new String(in.readNBytes(16_384), UTF_8)
                    .lines()
                    .dropWhile(line -> line.startsWith("#!") || line.isBlank())
                    .takeWhile(line -> line.startsWith("#") || line.startsWith("//"))
                    .map(line -> line.replaceAll("^(#|//) ?", ""))
                    .collect(joining("\n"));
            return comment.isBlank() ? "The program " + file + ".\n" : comment + "\n";
        } catch (IOException e) {
            throw new InputException("Cannot read " + file + ": " + Words.cause(e) + ".", e);
        }
    }

    @Override
    public Step plan(Value written, Plan plan) {
        Value config = plan.job().mapping("overrides").has(name())
                ? plan.overridden(name(), written.asMapping("the config of '" + name() + "'"))
                : written;
        return context -> {
            Path directory = context.newScratchDirectory();
            Mapping input = Mapping.of(
                    Map.of(
                            "task",
                            name(),
                            "config",
                            config,
                            "cluster",
                            context.describeCluster(),
                            "job",
                            plan.job(),
                            "archive",
                            context.archive(),
                            "ssh_config",
                            context.sshConfig()),
                    Origin.BUILT_IN);
            // Registered first, so that the clean-up also runs after a set-up that failed half-way.
            context.onUnwind(() -> call("cleanup", input, directory, context));
            call("setup", input, directory, context);
        };
    }

    private void call(String phase, Mapping input, Path directory, Context context) throws InterruptedException {
        ProcessBuilder program = new ProcessBuilder(file.toString(), phase).directory(directory.toFile());
        program.environment().putAll(context.environment());
        program.environment()
                .putAll(Map.of(
                        "LOLIGO_SSH_CONFIG",
                        context.sshConfig().toString(),
                        "LOLIGO_ARCHIVE",
                        context.archive().toString()));
        program.redirectInput(LocalHost.write(
                        directory.resolve(".input.json"),
                        input.with("phase", phase).toString())
                .toFile());
        LocalHost.Result result = LocalHost.run(program, context, line -> {});
        if (result.status() != 0) {
            throw new TaskFailure(
                    "Task " + name() + " failed in its " + phase + " with status " + result.status(), result.output());
        }
    }
}
