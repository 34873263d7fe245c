/** The scheduler, and its sources of jobs, such as a list or the queue. */
@NullMarked
package io.loligo.runner.schedule;

import org.jspecify.annotations.NullMarked;
