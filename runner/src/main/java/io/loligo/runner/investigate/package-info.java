/**
 * The search for the fragments that a failure needs, and for the commit that introduced it. It runs no job, and reads
 * no store.
 */
@NullMarked
package io.loligo.runner.investigate;

import org.jspecify.annotations.NullMarked;
