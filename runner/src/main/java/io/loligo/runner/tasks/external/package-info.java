/** Users' own tasks: executables, and jars. */
@NullMarked
package io.loligo.runner.tasks.external;

import org.jspecify.annotations.NullMarked;
