package io.loligo.runner.tasks.setup;

import io.loligo.runner.task.Context;
import io.loligo.runner.task.Plan;
import java.util.Locale;

/**
 * The job's {@code cleanup} setting, which says when a test's volumes and files are removed. Faults, daemons and
 * watches are always ended.
 */
public enum Cleanup {
    SUCCESS,
    ALWAYS,
    NEVER;

    static Cleanup of(Plan plan) {
        String word = plan.job().text("cleanup").orElse("success");
        if (!word.matches("success|always|never")) {
            throw plan.job().originOf("cleanup").problem("'cleanup' must be success, always or never.");
        }
        return valueOf(word.toUpperCase(Locale.ROOT));
    }

    boolean applies(Context context) {
        return this == ALWAYS || (this == SUCCESS && context.isPassing());
    }
}
