/** The built-in tasks. They use nothing that a user's own task could not. */
@NullMarked
package io.loligo.runner.tasks;

import org.jspecify.annotations.NullMarked;
