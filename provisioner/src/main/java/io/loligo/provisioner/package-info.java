/** The interfaces and values with which the runner reserves, uses and destroys machines. */
@NullMarked
package io.loligo.provisioner;

import org.jspecify.annotations.NullMarked;
