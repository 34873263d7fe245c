package io.loligo.facets.suite;

import io.loligo.facets.matrix.Fragment;
import io.loligo.facets.script.Script;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Part;
import io.loligo.facets.yaml.PythonText;
import io.loligo.facets.yaml.Scalar;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads each file of a suite once, however many jobs and links lead to it. */
final class Fragments {
    private final Platform platform;
    private final Function<Fragment, Object> sameFile;
    private final Consumer<String> warnings;
    private final Map<Object, Content> read = new HashMap<>();

    /**
     * A parsed fragment.
     *
     * @param body everything except the premerge script
     * @param decisive whether this fragment can cause a job to be dropped, so that the job must be merged to find out
     */
    record Content(Mapping body, Optional<Script> premerge, boolean decisive) {}

    Fragments(Platform platform, Function<Fragment, Object> sameFile, Consumer<String> warnings) {
        this.warnings = warnings;
        this.platform = platform;
        this.sameFile = sameFile;
    }

    Content of(Fragment fragment) {
        Object key = sameFile.apply(fragment);
        Content known = read.get(key);
        return known != null ? known : read.computeIfAbsent(key, any -> content(fragment.read(warnings)));
    }

    private Content content(Mapping whole) {
        if (!whole.has("teuthology")) {
            return new Content(whole, Optional.empty(), platform.mayRuleOut(whole));
        }
        Mapping section = whole.get("teuthology")
                .orElseThrow(() -> whole.originOf("teuthology")
                        .problem("'teuthology' is empty. Indent its keys under it, or remove it."))
                .asMapping("'teuthology'");
        Optional<Script> premerge =
                section.get("premerge").filter(PythonText::isTruthy).map(text -> script("premerge", List.of(text)));
        return new Content(
                whole.with("teuthology", section.without("premerge")),
                premerge,
                premerge.isPresent() || section.has("postmerge") || platform.mayRuleOut(whole));
    }

    static Script script(String stage, List<? extends Part> pieces) {
        List<Scalar.Text> texts = new ArrayList<>(pieces.size());
        for (Part piece : pieces) {
            if (!(piece instanceof Scalar.Text text)) {
                throw piece.origin()
                        .problem("a " + stage + " script must be text, but is " + piece.kind()
                                + ". Put a | before its first line.");
            }
            texts.add(text);
        }
        return new Script(stage, texts);
    }
}
