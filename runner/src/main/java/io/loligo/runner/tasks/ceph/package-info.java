/**
 * The tasks for a Ceph cluster and its clients. No other package refers to this one: its tasks are loaded like those of
 * any jar.
 */
@NullMarked
package io.loligo.runner.tasks.ceph;

import org.jspecify.annotations.NullMarked;
