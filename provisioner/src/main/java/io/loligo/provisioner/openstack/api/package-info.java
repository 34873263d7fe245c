/** OpenStack's services as plain calls and records. The only package that knows openstack4j. */
@NullMarked
package io.loligo.provisioner.openstack.api;

import org.jspecify.annotations.NullMarked;
