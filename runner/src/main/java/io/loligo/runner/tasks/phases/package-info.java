/** Tests in the style of Autotest: numbered steps that every host goes through, and Autotest's own client tests. */
@NullMarked
package io.loligo.runner.tasks.phases;

import org.jspecify.annotations.NullMarked;
