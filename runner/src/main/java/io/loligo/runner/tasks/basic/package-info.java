/** The small built-in tasks: commands, groups of tasks, pauses and the like. */
@NullMarked
package io.loligo.runner.tasks.basic;

import org.jspecify.annotations.NullMarked;
