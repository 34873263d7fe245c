/** The settings that hold for all of a user's jobs. */
@NullMarked
package io.loligo.facets.site;

import org.jspecify.annotations.NullMarked;
