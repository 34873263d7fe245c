/** A merged job, and the parts of it that decide its machines: roles and requirements. */
@NullMarked
package io.loligo.facets.job;

import org.jspecify.annotations.NullMarked;
