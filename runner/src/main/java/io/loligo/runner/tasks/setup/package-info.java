/** The tasks that set up volumes, files and bundles on the nodes, and remove them afterwards. */
@NullMarked
package io.loligo.runner.tasks.setup;

import org.jspecify.annotations.NullMarked;
