/** A Ceph cluster and its clients. Nothing else knows of this package: its tasks are found as any jar's are. */
@NullMarked
package io.loligo.runner.tasks.ceph;

import org.jspecify.annotations.NullMarked;
