/** The tasks that install packages and kernels. */
@NullMarked
package io.loligo.runner.tasks.packages;

import org.jspecify.annotations.NullMarked;
