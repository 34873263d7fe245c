/** A class for each command, which turns its flags into a request and makes one call. */
@NullMarked
package io.loligo.cli.command;

import org.jspecify.annotations.NullMarked;
