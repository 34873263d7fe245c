/** The shared queue: putting jobs in, and the worker that takes them out. */
@NullMarked
package io.loligo.runner.queue;

import org.jspecify.annotations.NullMarked;
