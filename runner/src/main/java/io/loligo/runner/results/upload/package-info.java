/** Copies of a finished run, in a directory, on an SFTP server or in an object store. */
@NullMarked
package io.loligo.runner.results.upload;

import org.jspecify.annotations.NullMarked;
