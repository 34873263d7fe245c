/** The task that runs a repository's scripts on client roles. */
@NullMarked
package io.loligo.runner.tasks.workunit;

import org.jspecify.annotations.NullMarked;
