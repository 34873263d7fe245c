/** Finds which cloud to use and how to log in to it, from OS_* variables or clouds.yaml. */
@NullMarked
package io.loligo.provisioner.openstack.login;

import org.jspecify.annotations.NullMarked;
