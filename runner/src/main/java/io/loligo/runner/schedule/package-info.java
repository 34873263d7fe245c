/** The one scheduler, and its sources of jobs: a list, or the queue. */
@NullMarked
package io.loligo.runner.schedule;

import org.jspecify.annotations.NullMarked;
