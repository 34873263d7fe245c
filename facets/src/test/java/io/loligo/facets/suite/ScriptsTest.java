package io.loligo.facets.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loligo.facets.InputException;
import io.loligo.facets.Trees;
import io.loligo.facets.job.Job;
import io.loligo.facets.yaml.CanonicalJson;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScriptsTest {
    @TempDir
    Path root;

    private List<Job> run(String lua) throws InterruptedException {
        Trees.write(root, "a.yaml=l: [a, b]\nm: {k: 1}\nteuthology:\n  postmerge:\n  - |\n" + lua.indent(4));
        return Expansions.jobs(root);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        yaml.x = yaml.l[-1] .. py_len(yaml.m)                                 | "b1"
        yaml.x = 6 / 2                                                        | 3.0
        yaml.x = 1 << 62                                                      | 4611686018427387904
        yaml.x = "\\u{1F991}\\0" .. #"\\u{1F991}"                             | "\uD83E\uDD91\\u00004"
        yaml.x = py_attrgetter(yaml.m).get("absent", 5)                       | 5
        yaml.x = yaml.l; py_attrgetter(yaml.l).insert(0, yaml.l == yaml.x)    | [true,"a","b"]
        yaml.x = py_dict(yaml.m); deep_merge(yaml.x, yaml_load("j: off"))     | {"j":false,"k":1}
        for k, v in py_iterex(py_attrgetter(yaml.m).items()) do yaml.x = k .. v end | "k1"
        yaml.x = tostring(yaml.l) .. tostring(base_config.absent)             | "['a', 'b']nil"
        yaml.x = ("a-b"):gsub("%a", {a = "A"}) .. ("x"):rep(2, ",")           | "A-bx,x"
        yaml.x = java or io or os or load or require or debug or getmetatable or pcall or _G or "sealed" | "sealed"
        """)
    void aScriptSeesAndChangesTheConfig(String lua, String json) throws InterruptedException {
        assertThat(CanonicalJson.of(run(lua).get(0).config().get("x").orElseThrow()))
                .isEqualTo(json);
    }

    @ParameterizedTest
    @CsvSource({"reject(), 0", "return, 0", "return 0, 0", "return 'no', 1", "accept() reject(), 1", "local x, 1"})
    void itsVerdictDecidesWhetherTheJobStays(String lua, int jobs) throws InterruptedException {
        assertThat(run(lua)).hasSize(jobs);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        local x = yaml.absent                                         | on its line 1: there is no key 'absent'
        local x = #yaml.l                                             | use py_len
        yaml.x = {1}                                                  | build it with py_list
        if then                                                       | on its line 1
        while true do end                                             | did not end within
        local s = "x" while true do s = s .. s end                    | MB of memory
        local t = {} for i = 1, 1e9 do t[i] = ("x"):rep(1e6) .. i end | MB of memory
        local s = ("x"):rep(1 << 40)                                  | MB of memory
        local s = ("x"):rep(1e5) s:gsub(".", s)                       | MB of memory
        local s = ("x"):rep(1e6) s:gsub(".", function() return s end) | MB of memory
        local function f() return 1 + f() end f()                     | script failed
        while true do deep_merge(yaml.l, yaml.l) end                  | more than
        yaml.x = yaml                                                 | hold themselves
        """)
    void aMistakeOrARunawayIsRefusedWithItsFile(String lua, String message) {
        assertThatThrownBy(() -> run(lua)).isInstanceOf(InputException.class).hasMessageContaining(message);
    }

    @Test
    void aScriptThatReadsTheJobOnlyInsideAFunctionIsStillRunForEachJob() throws InterruptedException {
        Trees.write(
                root,
                "%",
                "a/1.yaml=n: 1",
                "a/2.yaml=n: 2",
                "a/3.yaml=n: 3",
                "b.yaml=teuthology: {postmerge: ['local function odd() return yaml.n % 2 == 1 end return odd()']}");

        assertThat(Expansions.jobs(root))
                .map(job -> job.config().count("n").orElseThrow())
                .containsExactly(1, 3);
    }

    @Test
    void anErrorNamesTheFragmentThatItsLineCameFrom() {
        Trees.write(
                root,
                "+",
                "a.yaml=teuthology: {postmerge: [\"local a\\nlocal b\"]}",
                "b.yaml=\nteuthology: {postmerge: [error('stop')]}",
                "c.yaml=teuthology: {postmerge: [local c]}");
        assertThatThrownBy(() -> Expansions.jobs(root))
                .hasMessage(
                        "qa/suites/s/b.yaml:2: the postmerge script failed on its line 1: stop. The job is s/{a b c}.");
    }

    @Test
    void aPremergeScriptDropsOnlyItsFragmentAndJobsDoNotAffectEachOther() throws InterruptedException {
        Trees.write(
                root,
                "%",
                "a/1.yaml=n: 1",
                "a/2.yaml=n: 2",
                "b.yaml={teuthology: {premerge: 'py_attrgetter(yaml_fragment.l).append(yaml.n) return yaml.n == 2'}, l: [0]}");
        assertThat(Expansions.jobs(root))
                .map(job -> job.config().toString())
                .containsExactly(
                        "{\"n\":1,\"teuthology\":{\"fragments_dropped\":[\"qa/suites/s/b.yaml\"],\"meta\":{},\"postmerge\":[]}}",
                        "{\"l\":[0,2],\"n\":2,\"teuthology\":{\"fragments_dropped\":[],\"meta\":{},\"postmerge\":[]}}");
    }
}
