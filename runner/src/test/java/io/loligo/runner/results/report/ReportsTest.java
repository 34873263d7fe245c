package io.loligo.runner.results.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.util.ServerSetupTest;
import io.loligo.facets.InputException;
import io.loligo.facets.job.Job;
import io.loligo.facets.site.ReportSettings;
import io.loligo.facets.yaml.Mapping;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import io.loligo.runner.Verdict;
import io.loligo.runner.results.Results;
import io.loligo.runner.store.NewRun;
import io.loligo.runner.store.RunInfo;
import io.loligo.runner.store.RunPlacement;
import io.loligo.runner.store.Store;
import jakarta.mail.internet.MimeMessage;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;

class ReportsTest {
    private static final String HOSTILE = "<b>]]>\u001b[31m\u0000\r\nBcc: thief@example.org";

    @RegisterExtension
    static final GreenMailExtension SMTP = new GreenMailExtension(ServerSetupTest.SMTP.dynamicPort());

    @TempDir
    Path directory;

    private Store store;

    @BeforeEach
    void record() {
        store = new Store(directory.resolve("store.db"));
        Job job = new Job("s/<i>", List.of(), Mapping.EMPTY.with("email-on-error", "bob@example.org"));
        store.journal()
                .begin(new NewRun(
                        "a run",
                        new RunInfo("s", "main", "ann"),
                        directory,
                        RunPlacement.NONE,
                        List.of(job, job, job)));
        store.journal().record("a run", 1, new Event.Entered(Status.RUNNING, ""));
        store.journal()
                .record("a run", 1, new Event.Judged(new Verdict.Failed(HOSTILE, HOSTILE), Duration.ofSeconds(340)));
        store.journal().record("a run", 2, new Event.Judged(new Verdict.Passed(), Duration.ZERO));
        store.journal().end("a run");
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void theFilesKeepAJobsTextAsText() throws Exception {
        RunFiles.write(Results.find("a run", store));

        Document xml = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(directory.resolve("junit.xml").toFile());
        assertThat(javax.xml.xpath.XPathFactory.newInstance()
                        .newXPath()
                        .evaluate(
                                "concat(//testsuite/@tests, //testsuite/@failures, //testsuite/@errors, count(//error), //testcase[2]/@name, //testcase/@time, //failure/@message)",
                                xml))
                .isEqualTo("3111s/<i> #2340.000<b>]]>\uFFFD\nBcc: thief@example.org");
        assertThat(directory.resolve("index.html"))
                .content()
                .contains("s/&lt;i&gt;", "1 job failed", "&lt;b&gt;]]&gt;")
                .doesNotContain("<i>", "\u001b");
    }

    @Test
    void mailHasTheTriageAndNoForgedHeader() throws Exception {
        Mail mail = new Mail(
                new ReportSettings(
                        Optional.of(new ReportSettings.Smtp(
                                "127.0.0.1",
                                SMTP.getSmtp().getPort(),
                                ReportSettings.Security.NONE,
                                Optional.empty(),
                                Optional.empty())),
                        "loligo@example.org",
                        Optional.empty(),
                        Optional.empty(),
                        Optional.of("https://lab.example/")),
                store);
        Results results = Results.find("a run", store);

        mail.sendResults(results, "ann@example.org");
        results.jobs().forEach(job -> mail.changed(results.run(), job));

        List<MimeMessage> messages = List.of(SMTP.getReceivedMessages());
        assertThat(messages)
                .map(MimeMessage::getSubject)
                .containsExactlyInAnyOrder(
                        "1 fail, 1 dead, 1 pass in a run", "Teuthology error -- <b>]]>\uFFFD Bcc: thief@example.org");
        assertThat(messages)
                .anySatisfy(message -> assertThat((String) message.getContent())
                        .containsSubsequence(
                                "Test Run: a run",
                                "info:    https://lab.example/runs/a%20run",
                                "failed:  1",
                                "1 job failed (flaky)",
                                "[1] s/<i>",
                                "time:    00:05:40"));
        assertThatThrownBy(() -> mail.check("a@example.org\nBcc: b@example.org"))
                .isInstanceOf(InputException.class);
    }

    @Test
    void paddlesGetsAPutForAJobThatItKnows() throws Exception {
        WireMockServer server = new WireMockServer(
                WireMockConfiguration.options().bindAddress("127.0.0.1").dynamicPort());
        server.start();
        try {
            server.stubFor(WireMock.post("/runs/a%20run/jobs/")
                    .willReturn(WireMock.badRequest().withBody("{\"message\": \"job already exists\"}")));
            server.stubFor(WireMock.put("/runs/a%20run/jobs/1/").willReturn(WireMock.ok("{}")));
            List<String> warnings = new CopyOnWriteArrayList<>();

            try (ResultListeners listeners = new ResultListeners(
                    List.of(new Paddles("http://127.0.0.1:" + server.port() + "/", store)), store, warnings::add)) {
                listeners.on("a run", 1, new Event.Closed());
                listeners.on("a run", 2, new Event.Closed());
            }

            assertThat(server.findAll(WireMock.putRequestedFor(WireMock.urlEqualTo("/runs/a%20run/jobs/1/"))))
                    .singleElement()
                    .satisfies(put -> assertThat(put.getBodyAsString())
                            .contains(
                                    "\"job_id\":\"1\"",
                                    "\"status\":\"fail\"",
                                    "\"success\":false",
                                    "\"duration\":340,"));
            assertThat(warnings).isNotEmpty().allMatch(warning -> warning.contains("refused job 2"));
        } finally {
            server.stop();
        }
    }
}
