/** OpenStack's services as plain calls and records. This is the only package that uses openstack4j. */
@NullMarked
package io.loligo.provisioner.openstack.api;

import org.jspecify.annotations.NullMarked;
