/** Flags to calls, results to a terminal, and the wiring. */
@NullMarked
package io.loligo.cli;

import org.jspecify.annotations.NullMarked;
