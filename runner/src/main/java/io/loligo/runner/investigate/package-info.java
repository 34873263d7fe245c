/** The search for what a failure needs and for the commit that brought it. It runs no job, and reads no store. */
@NullMarked
package io.loligo.runner.investigate;

import org.jspecify.annotations.NullMarked;
