/** Runs a suite's Python tasks, in one Python process for each job. The Python side is in {@code src/main/python}. */
@NullMarked
package io.loligo.runner.tasks.python;

import org.jspecify.annotations.NullMarked;
