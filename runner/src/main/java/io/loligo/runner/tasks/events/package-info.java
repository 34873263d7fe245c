/** Following what nodes say, and waiting for it. */
@NullMarked
package io.loligo.runner.tasks.events;

import org.jspecify.annotations.NullMarked;
