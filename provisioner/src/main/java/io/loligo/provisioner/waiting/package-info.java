/** Deadlines, retries, polling and helpers for running work on other threads. */
@NullMarked
package io.loligo.provisioner.waiting;

import org.jspecify.annotations.NullMarked;
