/** Results as text, JSON, JUnit XML and static HTML, and their delivery by mail and to paddles. */
@NullMarked
package io.loligo.runner.results.report;

import org.jspecify.annotations.NullMarked;
