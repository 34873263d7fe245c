/** The life of one job: machines, the task stack, and the verdict. */
@NullMarked
package io.loligo.runner.job;

import org.jspecify.annotations.NullMarked;
