/** What a run's results mean: groups of failures, their history and their suspects. */
@NullMarked
package io.loligo.runner.results;

import org.jspecify.annotations.NullMarked;
