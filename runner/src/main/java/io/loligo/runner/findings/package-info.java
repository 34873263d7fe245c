/** What a job found beyond its verdict: test cases, metrics, and the lines of its log that explain a failure. */
@NullMarked
package io.loligo.runner.findings;

import org.jspecify.annotations.NullMarked;
