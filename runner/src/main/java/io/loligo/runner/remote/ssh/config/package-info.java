/** Reads the user's SSH client config as OpenSSH does. */
@NullMarked
package io.loligo.runner.remote.ssh.config;

import org.jspecify.annotations.NullMarked;
