/** The web interface and JSON API for the store and the archive. */
@NullMarked
package io.loligo.web;

import org.jspecify.annotations.NullMarked;
