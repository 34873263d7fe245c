/** Results in forms that need no server. */
@NullMarked
package io.loligo.runner.results.report;

import org.jspecify.annotations.NullMarked;
