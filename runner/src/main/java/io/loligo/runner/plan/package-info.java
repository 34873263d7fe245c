/** Checks a job and turns it into steps, before any machine is made. */
@NullMarked
package io.loligo.runner.plan;

import org.jspecify.annotations.NullMarked;
