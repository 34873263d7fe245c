/** Provisions machines from an OpenStack cloud: choosing what to boot, waiting for quota, and cleaning up. */
@NullMarked
package io.loligo.provisioner.openstack;

import org.jspecify.annotations.NullMarked;
