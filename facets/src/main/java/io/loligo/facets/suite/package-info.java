/** From a suite's name to its jobs: finding it, merging its fragments, and selecting among the results. */
@NullMarked
package io.loligo.facets.suite;

import org.jspecify.annotations.NullMarked;
