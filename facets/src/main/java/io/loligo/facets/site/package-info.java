/** The site file: settings that apply to all of a user's jobs. */
@NullMarked
package io.loligo.facets.site;

import org.jspecify.annotations.NullMarked;
