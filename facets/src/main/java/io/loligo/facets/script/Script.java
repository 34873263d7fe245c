package io.loligo.facets.script;

import io.loligo.facets.InputException;
import io.loligo.facets.yaml.Origin;
import io.loligo.facets.yaml.Scalar;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Pieces of Lua, perhaps from several fragments, that run as one block.
 *
 * @param stage "premerge" or "postmerge"
 */
public record Script(String stage, List<Scalar.Text> pieces) {
    private static final Pattern LOCATED = Pattern.compile("(?s)script:([0-9]{1,9}): (.*)");

    List<String> texts() {
        List<String> texts = new ArrayList<>(pieces.size());
        pieces.forEach(piece -> texts.add(piece.text()));
        return texts;
    }

    Origin origin() {
        return pieces.get(pieces.size() - 1).origin();
    }

    /**
     * Turns a Lua error into an exception, mapping the line number in the joined block back to a fragment and a line of
     * its script.
     */
    InputException problem(String luaMessage, String job) {
        Matcher located = LOCATED.matcher(luaMessage);
        Origin origin = origin();
        String where = "";
        if (located.matches()) {
            long line = Long.parseLong(located.group(1));
            for (Scalar.Text piece : pieces) {
                long lines = piece.text().chars().filter(c -> c == '\n').count() + 1;
                if (line <= lines) {
                    origin = piece.origin();
                    where = " on its line " + line;
                    break;
                }
                line -= lines;
            }
        }
        return origin.problem("the " + stage + " script failed" + where + ": "
                + (located.matches() ? located.group(2) : luaMessage).replaceAll("\\.$", "") + ". The job is " + job
                + ".");
    }
}
