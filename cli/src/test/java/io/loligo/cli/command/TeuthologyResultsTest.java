package io.loligo.cli.command;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.loligo.cli.terminal.Terminal;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.job.Need;
import io.loligo.facets.job.Requirements;
import io.loligo.facets.job.Sizing;
import io.loligo.facets.suite.BaseConfig;
import io.loligo.facets.suite.Commit;
import io.loligo.facets.suite.Expansion;
import io.loligo.facets.suite.Suite;
import io.loligo.facets.yaml.CanonicalJson;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.app.CollectedOutput;
import io.loligo.runner.app.ExpandSuite;
import io.loligo.runner.app.SuiteLocation;
import io.loligo.runner.app.Workspace;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Compares Loligo's jobs with those that teuthology's own code gave. */
@Tag("suite-data")
class TeuthologyResultsTest {
    private static final String EDGE_CASES = "edge-cases.tar.gz";
    private static final ObjectMapper JSON = new ObjectMapper();

    /** These crash teuthology, and give this many jobs here. */
    private static final Map<String, Integer> NOW_WORKING =
            Map.of("tgt", 26, "tgt/basic", 26, "nested/error-newline-only", 1, "yaml/error-date-as-new-value", 1);

    private static SuiteData data;

    @BeforeAll
    static void unpack(@TempDir Path scratch) throws Exception {
        data = SuiteData.unpackInto(scratch);
    }

    private static Expansion expand(String archive, String suite, String arguments) {
        SuiteOptions options = new SuiteOptions();
        Commands.parser(options).parseArgs(SuiteData.words(arguments));
        return new Expansion(
                data.suite(archive, suite),
                options.request(suite, new BuildOptions(), List.of(), Terminal.ofProcess())
                        .selection()
                        .selection(),
                Mapping.EMPTY,
                warning -> {});
    }

    @TestFactory
    Stream<DynamicTest> cases() throws IOException {
        Map<String, List<String>> needs = new HashMap<>();
        for (String archive : List.of("ceph-qa-2016", "ceph-qa-modern", "edge-cases")) {
            data.rows("jobs-" + archive + ".tsv.gz")
                    .forEach(job -> needs.computeIfAbsent(job[0], any -> new ArrayList<>())
                            .add(
                                    // A number in quotes crashes teuthology too.
                                    job[2].equals("openstack:invalid/string") ? "9000,20,1,0,1" : job[4]));
        }
        return data.rows("cases.tsv")
                .filter(row -> !row[4].equals("fragments-off"))
                .map(row -> dynamicTest(row[0] + " " + row[2] + " " + row[3], () -> check(row, needs.get(row[0]))));
    }

    private static void check(String[] row, List<String> expectedNeeds) throws InterruptedException {
        if (NOW_WORKING.containsKey(row[2]) && row[6].equals("error")) {
            assertThat(expand(row[1], row[2], row[3]).count().taken()).isEqualTo((long) NOW_WORKING.get(row[2]));
            return;
        } else if (row[6].equals("error")) {
            assertThatThrownBy(() -> expand(row[1], row[2], row[3]).forEach(job -> {}))
                    .as(row[0])
                    .isInstanceOfAny(InputException.class, picocli.CommandLine.ParameterException.class);
            return;
        }
        List<String> descriptions = new ArrayList<>();
        List<String> digests = new ArrayList<>();
        List<String> needs = new ArrayList<>();
        Expansion.Tally tally = expand(row[1], row[2], row[3]).forEach(job -> {
            descriptions.add(job.description());
            digests.add(SuiteData.digest(CanonicalJson.of(job.config())));
            needs.add(needs(job));
        });
        assertThat(List.of(
                        "" + tally.generated(),
                        "" + tally.taken(),
                        SuiteData.digest(String.join("\n", descriptions)),
                        SuiteData.digest(String.join("\n", digests))))
                .as(row[0] + " " + row[2])
                .containsExactly(row[5], row[6], row[7], row[8]);
        if (expectedNeeds != null) {
            assertThat(needs).as(row[0]).isEqualTo(expectedNeeds);
        }
    }

    private static String needs(Job job) {
        try {
            Requirements needs = Sizing.of(job.config(), Requirements.BUILT_IN).highest(job);
            return Stream.of(Need.values())
                    .map(need -> needs.amount(need).toString())
                    .collect(joining(","));
        } catch (InputException e) {
            return "error";
        }
    }

    @TestFactory
    Stream<DynamicTest> counts() throws IOException {
        return data.rows("counts.tsv")
                .map(row -> dynamicTest(row[0] + " " + row[1], () -> {
                    Expansion expansion = expand(row[0], row[1], "--seed 1");
                    assertThat("" + expansion.generated())
                            .isEqualTo(row[2].equals("error") ? "" + NOW_WORKING.get(row[1]) : row[2]);
                    assertThat("" + expand(row[0], row[1], "--no-nested-subset").generated())
                            .isEqualTo(row[3]);
                    if (!row[4].equals("-")) {
                        assertThat("" + expansion.count().taken()).isEqualTo(row[4]);
                    }
                }));
    }

    @Test
    void describe() throws Exception {
        for (String line : data.lines("describe.jsonl")) {
            JsonNode expected = JSON.readTree(line);
            DescribeCommand command = new DescribeCommand();
            Commands.parser(command)
                    .parseArgs(SuiteData.words(expected.get("arguments").asText()));
            assertThat(command.describe(
                            data.suite(EDGE_CASES, command.suite.replace("qa/suites/", "")),
                            Requirements.BUILT_IN,
                            Terminal.ofProcess()))
                    .isEqualTo(expected.get("output").asText());
        }
    }

    @Test
    void theBaseConfigAndRunNames() throws Exception {
        List<String> runs = data.lines("scheduled.jsonl");
        compare(runs.get(0), "schedule/basic", "--seed 1", "--ceph main", "main");
        compare(runs.get(1), "schedule/basic", "--seed 2 --limit 1", "-c feature/x -k none -f crimson", "feature/x");
        compare(
                runs.get(2),
                "schedule/basic",
                "--seed 3 -d ubuntu -D jammy",
                "--ceph main",
                "other",
                Path.of("qa/extra/last.yaml"));
        compare(
                runs.get(3),
                "nested/root",
                "--seed 5 --subset 1/2 --no-nested-subset --limit 1",
                "--kdb false",
                "main");
    }

    private static void compare(
            String run, String name, String selection, String build, String suiteBranch, Path... extra)
            throws Exception {
        List<JsonNode> queued = JSON.readerForListOf(JsonNode.class)
                .readValue(JSON.readTree(run).get("queued"));
        List<JsonNode> expected = queued.subList(1, queued.size() - 1);
        SuiteOptions options = new SuiteOptions();
        Commands.parser(options).parseArgs(SuiteData.words(selection));
        BuildOptions buildOptions = new BuildOptions();
        Commands.parser(buildOptions)
                .parseArgs(
                        SuiteData.words(build + " --ceph-repo https://git.example/ceph.git --sha1 " + "1".repeat(40)));
        Suite suite = data.suite(EDGE_CASES, name);
        Optional<Commit> commit =
                Optional.of(new Commit("https://git.example/suites.git", Optional.of(suiteBranch), "2".repeat(40)));
        Workspace workspace = new Workspace(new Environment(Map.of()), new CollectedOutput());
        BaseConfig base = new BaseConfig(
                expected.get(0).get("user").asText(),
                LocalDateTime.of(2026, 1, 2, 3, 4, 5),
                expected.get(0).get("machine_type").asText(),
                suite.name(),
                buildOptions.choice().build(workspace),
                commit,
                "qa");

        List<JsonNode> actual = new ArrayList<>();
        for (Job job : new ExpandSuite(
                        workspace,
                        options.request(name, buildOptions, List.of(extra), Terminal.ofProcess()),
                        new SuiteLocation.Found(
                                suite, commit, Optional.of(data.unpacked().resolve(EDGE_CASES))))
                .jobsToRun(base, Mapping.EMPTY)) {
            actual.add(JSON.readTree(
                    job.config().with("description", job.description()).toString()));
        }

        // These belong to teuthology's queue and to its own checkout.
        List<String> others = List.of(
                "email",
                "expire",
                "first_in_suite",
                "last_in_suite",
                "no_nested_subset",
                "owner",
                "teuthology_branch",
                "teuthology_sha1",
                "tube",
                "verbose");
        Stream.concat(expected.stream(), actual.stream()).forEach(job -> ((ObjectNode) job).remove(others));
        assertThat(actual).isEqualTo(expected);
    }
}
