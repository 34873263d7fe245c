package io.loligo.facets.matrix;

/**
 * A selection's part of a job's description. The parts are joined only when the job is complete, because joining them
 * in each directory would copy the same text many times.
 */
sealed interface Label {
    /**
     * Appends the text. A description leaves out {@code .yaml}, but teuthology sorts the parts of a description while
     * they still have it.
     */
    void appendTo(StringBuilder text, boolean withSuffixes);

    /** Returns the text by which labels are sorted. */
    default String withSuffixes() {
        StringBuilder text = new StringBuilder();
        appendTo(text, true);
        return text.toString();
    }

    /** Joins the parts now, which pays off for a label that many jobs share. */
    default Plain joined() {
        return Plain.of(withSuffixes());
    }

    record Plain(String withSuffixes, String withoutSuffixes) implements Label {
        static Plain of(String text) {
            return new Plain(text, text.replace(".yaml", ""));
        }

        @Override
        public void appendTo(StringBuilder text, boolean suffixes) {
            text.append(suffixes ? withSuffixes : withoutSuffixes);
        }
    }

    /** A directory and the one selection that is taken from it. */
    record Nested(Plain prefix, Label inner) implements Label {
        @Override
        public void appendTo(StringBuilder text, boolean withSuffixes) {
            prefix.appendTo(text, withSuffixes);
            inner.appendTo(text, withSuffixes);
        }
    }

    /** A directory and, in braces, several selections that belong to one job. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
    record Braced(Plain prefix, Label... parts) implements Label {
        @Override
        public void appendTo(StringBuilder text, boolean withSuffixes) {
            prefix.appendTo(text, withSuffixes);
            text.append('{');
            for (int i = 0; i < parts.length; i++) {
                if (i > 0) {
                    text.append(' ');
                }
                parts[i].appendTo(text, withSuffixes);
            }
            text.append('}');
        }
    }
}
