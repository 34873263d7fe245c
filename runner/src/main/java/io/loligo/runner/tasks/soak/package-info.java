/** The task that repeats a command or other tasks until they fail. */
@NullMarked
package io.loligo.runner.tasks.soak;

import org.jspecify.annotations.NullMarked;
