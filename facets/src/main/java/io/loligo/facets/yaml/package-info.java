/** YAML 1.1 as PyYAML reads it, in values that remember their file and line, and teuthology's deep merge. */
@NullMarked
package io.loligo.facets.yaml;

import org.jspecify.annotations.NullMarked;
