/** Loligo's home directory, and the types that describe a job's progress and verdict. */
@NullMarked
package io.loligo.runner;

import org.jspecify.annotations.NullMarked;
