/** The command line's entry point, help text and error reporting. */
@NullMarked
package io.loligo.cli;

import org.jspecify.annotations.NullMarked;
