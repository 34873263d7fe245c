/** A run's files on disk, in teuthology's layout. */
@NullMarked
package io.loligo.runner.archive;

import org.jspecify.annotations.NullMarked;
