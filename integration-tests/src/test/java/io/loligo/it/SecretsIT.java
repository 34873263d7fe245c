package io.loligo.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetupTest;
import io.loligo.runner.archive.RunArchive;
import io.loligo.web.Links;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Plants secrets in every known way, and then searches all that Loligo wrote, sent or served. */
class SecretsIT {
    /** Each planted value has this text. */
    private static final String MARK = "Zq7xW";

    private static final String JOB = """
            roles: [[a.0]]
            secrets: [FROM_SHELL, FROM_SITE, FROM_FILE]
            env: {MIRROR: 'https://ann:Zq7xW-in-url@127.0.0.1/mirror'}
            reports: [junit.xml]
            email-on-error: ann@example.org
            log-compress-min-size: 1kB
            tasks:
            - print: cloning https://ann:Zq7xW-printed@127.0.0.1/repo.git
            - exec: {a.0: ['echo "as root $FROM_SHELL"; test ${#FROM_SHELL} = 13']}
            - pexec: {a.0: ['echo $FROM_SITE >&2']}
            - own:
            - script:
                a.0: |
                  test "${#FROM_SITE} ${#FROM_FILE} ${#MIRROR}" = "10 36 41"
                  cat /proc/[0-9]*/cmdline 2>/dev/null | tr '\\0' ' ' | grep -c 'Zq7x[W]-\\(sh\\|si\\|fi\\)' >COMMAND_LINES || true
                  env; set -x; : "$FROM_SHELL"; set +x
                  printf %s "${FROM_SHELL:0:3}"; sleep 0.2; echo "${FROM_SHELL:3}"
                  head -c 65530 /dev/zero | tr '\\0' x; echo "$FROM_SHELL"
                  echo "$FROM_FILE" | tail -n 1; echo "$MIRROR" | cut -d: -f3
                  cd archive
                  env >env.txt; (seq 2000; env) >large.log; env | gzip >packed.gz; tar -cf all.tar env.txt
                  printf '\\0\\1%s\\0' "$FROM_SITE" >core.bin; touch "name-$FROM_SITE"; mkdir "in-$FROM_SITE"; touch "in-$FROM_SITE/file"
                  echo "rate_$FROM_SITE 5" >>"$LOLIGO_METRICS"; echo "bad $FROM_SITE" >>"$LOLIGO_METRICS"
                  echo "<testsuite><testcase name='$FROM_SITE'><failure message='$FROM_SITE'>&#90;${FROM_SITE:1}</failure></testcase></testsuite>" >junit.xml
                  echo "ERROR: refused $FROM_SHELL"; exit 1
            """;

    @RegisterExtension
    final User user = new User();

    @Test
    void noSecretIsWrittenSentOrServed() throws Exception {
        GreenMail smtp = new GreenMail(ServerSetupTest.SMTP.dynamicPort());
        smtp.start();
        try (TestCloud cloud = new TestCloud(user)) {
            Path commandLines = user.home.resolve("command-lines");
            user.write("qa/job.yaml", JOB.replace("COMMAND_LINES", commandLines.toString()));
            user.write("qa/tasks/own", """
                    #!/bin/sh
                    env; tee input
                    remote=$(sed -n 's/.*"archive": *"\\([^"]*\\)".*/\\1/p' input)/remote
                    [ -d "${remote%/*}/" -a "$remote" != /remote ] && mkdir -p "$remote" && env >"$remote/own.txt"
                    """).toFile().setExecutable(true);
            user.write(
                    ".teuthology.yaml",
                    "{secrets: {FROM_SITE: Zq7xW-site, FROM_FILE: {file: %s}}, smtp: {host: 127.0.0.1, port: %d}}"
                            .formatted(
                                    user.write("key.pem", "Zq7xW-first-line\nZq7xW-file-line-two\n"),
                                    smtp.getSmtp().getPort()));
            String run = "openstack --cloud test --suite qa --keep none --verbose --upload --email ann@example.org";

            assertThat(user.call(run).exited(2).err()).contains("the secret FROM_SHELL has no value");
            assertThat(cloud.userData).isEmpty();

            user.variables.put("FROM_SHELL", "Zq7xW-sh 'e$l");
            User.Result result = user.call(run).exited(1);
            assertThat(result.out()).contains("1 test case failed: ***");
            assertThat(commandLines).hasContent("0");
            assertThat(result.find("Uploaded: (.*)"))
                    .matches(".*/loligo/[\\w-]{32,}/"
                            + Pattern.quote(result.archive().getFileName().toString()) + "/index.html");
            assertThat(user.call("openstack --rerun latest").exited(1).out())
                    .as("the rerun has the URL's password again")
                    .contains("1 test case failed");

            List<String> seen = new ArrayList<>(cloud.userData);
            for (String command : List.of(
                    "results latest",
                    "results latest --json",
                    "ls -v latest",
                    "expand qa --json",
                    "compare latest " + result.archive())) {
                seen.add(user.call(command).exited(0).out());
            }
            seen.addAll(pagesOf(result.archive()));
            assertThat(smtp.getReceivedMessages()).hasSizeGreaterThanOrEqualTo(2);
            for (var mail : smtp.getReceivedMessages()) {
                seen.add(mail.getSubject() + mail.getContent());
            }
            assertThat(seen)
                    .allSatisfy(text -> assertThat(text).doesNotContain(MARK, cloud.password(), "There is no run"));
            assertThat(filesWithASecret()).containsExactlyInAnyOrder(".teuthology.yaml", "key.pem", "qa/job.yaml");
        } finally {
            smtp.stop();
        }
    }

    private List<String> pagesOf(Path run) throws Exception {
        User.Running page = user.startCall("serve --port 0");
        page.awaitOut("/\n");
        String name = Links.escape(run.getFileName().toString());
        List<String> pages = new ArrayList<>();
        for (String path : List.of("", "/history", "/jobs/1", "/jobs/1?from=0")) {
            for (String prefix : List.of("runs/", "api/runs/")) {
                pages.add(User.open(page.out().strip() + prefix + name + path).body());
            }
        }
        return pages;
    }

    /** The home holds the terminal's output, the store, the archive, the upload and the nodes' own files. */
    private List<String> filesWithASecret() throws IOException {
        List<String> found = new ArrayList<>();
        for (Path file : RunArchive.files(user.home)) {
            byte[] bytes = Files.readAllBytes(user.home.resolve(file));
            if (bytes.length > 2 && bytes[0] == 0x1f && bytes[1] == (byte) 0x8b) {
                bytes = new GZIPInputStream(new ByteArrayInputStream(bytes)).readAllBytes();
            }
            if ((file + new String(bytes, ISO_8859_1)).contains(MARK)) {
                found.add(file.toString());
            }
        }
        return found;
    }
}
