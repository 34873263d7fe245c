/** Runs, jobs, machines and events in a database. The only package that knows SQL. */
@NullMarked
package io.loligo.runner.store;

import org.jspecify.annotations.NullMarked;
