/** A shared lab's machines: the inventory, locks, cleaning, and leases for jobs. */
@NullMarked
package io.loligo.runner.lab;

import org.jspecify.annotations.NullMarked;
