/** This host's programs, files and HTTP connections. */
@NullMarked
package io.loligo.provisioner.system;

import org.jspecify.annotations.NullMarked;
