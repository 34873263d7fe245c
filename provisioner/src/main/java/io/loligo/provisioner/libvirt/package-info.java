/** Virtual machines on libvirt, through {@code virsh}. */
@NullMarked
package io.loligo.provisioner.libvirt;

import org.jspecify.annotations.NullMarked;
