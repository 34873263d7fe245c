package io.loligo.cli.command;

import io.loligo.facets.InputException;

/** A boolean flag value, in any of the spellings that teuthology accepts, such as yes, true or on. */
enum YesOrNo {
    YES,
    NO;

    static YesOrNo parse(String word) {
        if (!word.matches("(?i)y|yes|t|true|on|1|n|no|f|false|off|0")) {
            throw new InputException("'" + word + "' is neither true nor false.");
        }
        return word.matches("(?i)y.*|t.*|on|1") ? YES : NO;
    }
}
