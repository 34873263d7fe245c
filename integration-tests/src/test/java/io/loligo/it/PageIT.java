package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PageIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aJobGoesFromRunningToPassWithoutAReload() throws Exception {
        Path gate = user.home.resolve("gate");
        user.write("suite/gated.yaml", """
        roles: [[mon.a, osd.0], [client.0]]
        openstack: [volumes: {count: 2, size: 10}]
        tasks:
        - exec: {client.0: ['echo at the gate; until [ -e %s ]; do sleep 0.1; done; echo $((6 * 7)) went through']}
        """.formatted(gate));
        try (Browser browser = new Browser()) {
            User.Running run = user.start("openstack --cloud local --suite suite");
            run.awaitErr("booting");
            browser.driver.get(run.err().replaceAll("(?s).*Watch it at (\\S+).*", "$1") + "/jobs/1");
            browser.driver.executeScript("window.neverReloaded = true");
            browser.awaitText("#job .status", "running");
            browser.awaitText("#job table", "mon.a osd.0");
            browser.awaitText("#log", "stdout:at the gate");
            browser.screenshot("job-running");

            Files.createFile(gate);

            browser.awaitText("#job .status", "pass");
            browser.awaitText("#log", "42 went through");
            assertThat(browser.driver.executeScript("return window.neverReloaded"))
                    .isEqualTo(true);
            browser.screenshot("job-passed");
            run.finish().exited(0);
        }
    }
}
