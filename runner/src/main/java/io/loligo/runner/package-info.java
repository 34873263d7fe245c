/** Where Loligo keeps its state, and the words in which a job's end is told. */
@NullMarked
package io.loligo.runner;

import org.jspecify.annotations.NullMarked;
