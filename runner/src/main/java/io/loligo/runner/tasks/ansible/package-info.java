/** The tasks that run {@code ansible-playbook}. */
@NullMarked
package io.loligo.runner.tasks.ansible;

import org.jspecify.annotations.NullMarked;
