package io.loligo.runner.run;

import io.loligo.runner.Verdict;
import io.loligo.runner.plan.PlannedJob;
import java.util.List;
import java.util.stream.Stream;

/**
 * One try at a job.
 *
 * @param earlier why each try before it was dead
 * @param number from 1; it also counts the tries of a process that died
 */
record Attempt(PlannedJob job, int number, List<String> earlier) {
    Attempt after(Verdict verdict) {
        return new Attempt(
                job,
                number + 1,
                Stream.concat(earlier.stream(), Stream.of(verdict.reason())).toList());
    }
}
