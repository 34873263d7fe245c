/** The interface on which every task is written, built in or not. */
@NullMarked
package io.loligo.runner.task;

import org.jspecify.annotations.NullMarked;
