/** Machines from an OpenStack cloud: what to boot, when there is room, and how to leave nothing behind. */
@NullMarked
package io.loligo.provisioner.openstack;

import org.jspecify.annotations.NullMarked;
