/** A class for each thing that a user does. The command line and the page both call these. */
@NullMarked
package io.loligo.runner.app;

import org.jspecify.annotations.NullMarked;
