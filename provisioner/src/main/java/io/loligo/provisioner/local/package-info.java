/** A small OpenStack on loopback, whose instances are SSH servers that run commands in directories of their own. */
@NullMarked
package io.loligo.provisioner.local;

import org.jspecify.annotations.NullMarked;
