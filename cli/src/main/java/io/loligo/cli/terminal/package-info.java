/** What the user sees of a command: its output, its progress and its exit code. */
@NullMarked
package io.loligo.cli.terminal;

import org.jspecify.annotations.NullMarked;
