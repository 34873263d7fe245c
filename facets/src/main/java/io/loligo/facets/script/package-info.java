/** A Lua 5.4 sandbox for a suite's scripts and patterns, with no access to files, the network or Java. */
@NullMarked
package io.loligo.facets.script;

import org.jspecify.annotations.NullMarked;
