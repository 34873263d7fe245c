/** The analysis of a run's results: groups of failures, their history, and the fragments that may cause them. */
@NullMarked
package io.loligo.runner.results;

import org.jspecify.annotations.NullMarked;
