/** Waits that have a deadline, and threads that never outlive the call that started them. */
@NullMarked
package io.loligo.provisioner.waiting;

import org.jspecify.annotations.NullMarked;
