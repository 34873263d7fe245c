package io.loligo.runner;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;
import io.loligo.runner.task.TaskFailure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** The task {@code note: X} notes "+X" when it starts and "-X" when it unwinds. If X starts with "bad", the unwinding then fails. */
public record Noting(Workbench bench) implements Task {
    @Override
    public String name() {
        return "note";
    }

    @Override
    public String help() {
        return "Notes its start and its clean-up.";
    }

    @Override
    public Step plan(Value config, Plan plan) {
        String label = config.asText("the label");
        return context -> {
            note("+" + label);
            context.onUnwind(() -> {
                note("-" + label);
                if (label.startsWith("bad")) {
                    throw new TaskFailure("cannot undo " + label);
                }
            });
        };
    }

    private void note(String line) {
        try {
            Files.writeString(bench.notesFile(), line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
