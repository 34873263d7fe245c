/** Network faults, daemons that tasks can stop and pause, and the task that injects both kinds of fault at random. */
@NullMarked
package io.loligo.runner.tasks.faults;

import org.jspecify.annotations.NullMarked;
