package io.loligo.facets.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class DraftMappingTest {
    private final Mapping start = Mapping.of(Map.of("a", "1"), Origin.BUILT_IN);

    private String after(Consumer<DraftMapping> change) {
        DraftMapping draft = new DraftMapping(start);
        change.accept(draft);
        return draft.freeze().toString();
    }

    @Test
    void aChangeShowsInTheDraftAndNeverInTheSharedOriginal() {
        assertThat(after(draft -> draft.put("a", Mapping.EMPTY))).isEqualTo("{\"a\":{}}");
        assertThat(after(draft -> draft.remove("a"))).isEqualTo("{}");
        assertThat(after(DraftMapping::clear)).isEqualTo("{}");
        assertThat(after(draft -> Merge.onto(draft, start.with("a", "2")))).isEqualTo("{\"a\":\"2\"}");
        assertThat(start).hasToString("{\"a\":\"1\"}");
    }
}
