/** Repositories, through the user's own git, so that their credentials and configuration apply. */
@NullMarked
package io.loligo.runner.plan.git;

import org.jspecify.annotations.NullMarked;
