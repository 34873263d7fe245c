/** Lua 5.4 for the scripts and patterns of a suite, with no way to files, the network or Java. */
@NullMarked
package io.loligo.facets.script;

import org.jspecify.annotations.NullMarked;
