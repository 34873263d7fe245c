/** A suite directory as a tree from which job i can be computed without listing the jobs before it. */
@NullMarked
package io.loligo.facets.matrix;

import org.jspecify.annotations.NullMarked;
