/** A job's machines once they answer SSH: running commands on them, and fetching their files. */
@NullMarked
package io.loligo.runner.remote;

import org.jspecify.annotations.NullMarked;
