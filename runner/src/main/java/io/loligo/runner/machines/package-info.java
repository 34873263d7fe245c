/** Where a job's machines come from: a cloud, the lab, or the job's own targets. */
@NullMarked
package io.loligo.runner.machines;

import org.jspecify.annotations.NullMarked;
