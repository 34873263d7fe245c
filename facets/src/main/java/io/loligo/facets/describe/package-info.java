/** Formats suites and jobs for people and scripts to read. */
@NullMarked
package io.loligo.facets.describe;

import org.jspecify.annotations.NullMarked;
