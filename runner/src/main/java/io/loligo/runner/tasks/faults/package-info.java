/** Faults between nodes, daemons that can be struck, and the thrasher that does both at random. */
@NullMarked
package io.loligo.runner.tasks.faults;

import org.jspecify.annotations.NullMarked;
