/** The interactive prompt, and other questions to the user on a terminal. */
@NullMarked
package io.loligo.runner.tasks.prompt;

import org.jspecify.annotations.NullMarked;
