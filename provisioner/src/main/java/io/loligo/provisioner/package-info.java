/** What the runner asks for and gets: machines that can be reached, and their end. */
@NullMarked
package io.loligo.provisioner;

import org.jspecify.annotations.NullMarked;
