/** Many jobs under one name: checking them, running them side by side, and writing them down. */
@NullMarked
package io.loligo.runner.run;

import org.jspecify.annotations.NullMarked;
