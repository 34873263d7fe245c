/** The tasks that follow the output of commands on nodes, and wait for patterns in it. */
@NullMarked
package io.loligo.runner.tasks.events;

import org.jspecify.annotations.NullMarked;
