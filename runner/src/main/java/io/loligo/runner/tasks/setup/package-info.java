/** What a test is given on its nodes, and what becomes of that: volumes, files, bundles. */
@NullMarked
package io.loligo.runner.tasks.setup;

import org.jspecify.annotations.NullMarked;
