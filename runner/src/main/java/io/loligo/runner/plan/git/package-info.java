/** Access to repositories through the user's own git, so that the user's credentials and configuration apply. */
@NullMarked
package io.loligo.runner.plan.git;

import org.jspecify.annotations.NullMarked;
