/** Repeating something until it fails. */
@NullMarked
package io.loligo.runner.tasks.soak;

import org.jspecify.annotations.NullMarked;
