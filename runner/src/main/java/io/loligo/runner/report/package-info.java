/** Results in forms that need no server. */
@NullMarked
package io.loligo.runner.report;

import org.jspecify.annotations.NullMarked;
