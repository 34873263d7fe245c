/** Where secrets come from, and how they are kept out of everything that Loligo writes. */
@NullMarked
package io.loligo.runner.secrets;

import org.jspecify.annotations.NullMarked;
