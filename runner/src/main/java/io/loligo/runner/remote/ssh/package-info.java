/** SSH and SFTP as a few plain calls. The only package of the runner that knows MINA. */
@NullMarked
package io.loligo.runner.remote.ssh;

import org.jspecify.annotations.NullMarked;
