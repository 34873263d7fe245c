package io.loligo.runner.tasks.prompt;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;

/** Pauses the job at a prompt. */
public record Interactive(Screen screen) implements Task {
    @Override
    public String name() {
        return "interactive";
    }

    @Override
    public String help() {
        return "Pauses the job at a prompt. Ctrl-D resumes it.\n\n  - interactive:\n\n" + Prompt.HELP
                + "\n'interactive-on-error: true' in a job opens the prompt at the first failure, before any clean-up.\n"
                + "If there is no terminal, the job continues without a prompt.\n";
    }

    @Override
    public Step plan(Value config, Plan plan) {
        return context -> {
            context.log("Opening the interactive prompt.");
            if (!Keyboard.take(screen, terminal -> new Prompt(terminal, context, plan.job()).open())) {
                context.note("There is no terminal for the interactive prompt, so the job goes on.");
            }
        };
    }
}
