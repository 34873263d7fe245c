/** The store and the archive as pages. */
@NullMarked
package io.loligo.web;

import org.jspecify.annotations.NullMarked;
