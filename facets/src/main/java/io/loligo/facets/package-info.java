/** What every module shares: the error for bad input, the environment, and the wording of messages. */
@NullMarked
package io.loligo.facets;

import org.jspecify.annotations.NullMarked;
