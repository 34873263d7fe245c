package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** Each page in Chromium, with a live run. */
class PageIT {
    private static final String MARKUP = "<img src=x onerror=window.broken=1>";

    @RegisterExtension
    final User user = new User();

    @Test
    void aLiveRunIsWatchedSearchedKilledRerunAndTornDown() throws Exception {
        user.write(
                "suite/a.yaml",
                "{roles: [[a.0]], tasks: [exec: {a.0: ['echo at $((6 * 7)); until [ -e %s/gate ]; do sleep 0.1; done; echo $((7 * 8)) went through']}]}"
                        .formatted(user.home));
        user.write(
                "suite/b" + MARKUP + ".yaml",
                "{roles: [[mon.a, osd.0], [client.0]], openstack: [volumes: {count: 2}], tasks: [sequential: [exec: {mon.a: [echo first]}, exec: {client.0: ['echo \""
                        + MARKUP + "\"; exit 3']}]]}");
        user.write("suite/c.yaml", "{roles: [[a.0]], tasks: [sleep: {duration: 600}]}");
        try (TestCloud cloud = new TestCloud(user);
                Browser browser = new Browser()) {
            User.Running run = user.start("openstack --cloud test --suite suite");
            run.awaitErr("booting");
            String page = run.err().replaceAll("(?s).*Watch it at (\\S+).*", "$1");
            watch(browser, page);
            readTheFailure(browser, page);

            browser.driver.get(page + "/jobs/3");
            browser.click("Kill");
            browser.checkLayout("confirm");
            browser.driver
                    .findElement(By.name("token"))
                    .sendKeys(user.call("token").out().strip(), Keys.ENTER);
            browser.awaitText(".dialog", "being stopped");
            assertThat(run.finish().exited(1).out()).contains("1 pass, 1 fail, 1 dead", "killed by tester@");

            browser.driver.get(page);
            browser.click("Machines");
            browser.awaitText("#machines", "loligo ssh");
            browser.checkLayout("machines");
            browser.click("Tear down");
            browser.confirm("Deleted server");
            assertThat(cloud.inventory().of(any -> true)).isEmpty();

            browser.driver.get(page + "/jobs/1");
            browser.click("Rerun");
            browser.confirm("goes on in the background");
            browser.click("All runs");
            browser.awaitText("#runs tbody tr .status", "pass");
            browser.checkLayout("runs");
            browser.driver.findElement(By.name("status")).sendKeys("pass", Keys.ENTER);
            await().ignoreExceptions()
                    .until(() -> browser.driver
                                    .findElements(By.cssSelector("#runs tbody tr"))
                                    .size()
                            == 1);
            browser.click("suite");
            browser.click("Compare");
            browser.awaitText("main", "Only in the first run: 2");
            browser.checkLayout("compare");
        }
    }

    private void watch(Browser browser, String page) throws IOException {
        browser.driver.get(page);
        browser.awaitText("#groups", MARKUP);
        browser.awaitText("#quota", "of 20 instances");
        browser.checkLayout("run-live");
        browser.click("suite/a");
        browser.driver.executeScript("window.neverReloaded = true");
        browser.awaitText("#job .status", "running");
        browser.driver.findElement(By.id("prefixes")).click();
        browser.awaitText("#log", "stdout:at 42");
        user.write("gate", "");
        browser.awaitText("#job .status", "pass");
        browser.awaitText("#log", "56 went through");
        assertThat(browser.driver.executeScript("return window.neverReloaded")).isEqualTo(true);
    }

    private static void readTheFailure(Browser browser, String page) throws IOException {
        browser.driver.get(page + "/jobs/2");
        browser.awaitText("h1", MARKUP);
        browser.awaitText("#cause .excerpt", MARKUP);
        browser.awaitText("#tasks", "sequential");
        browser.awaitText(".machines", "mon.a osd.0");
        browser.checkLayout("job");
        assertThat(browser.driver.findElements(By.cssSelector("main img"))).isEmpty();

        browser.driver.findElements(By.cssSelector("[name=node] option")).get(2).click();
        browser.driver.findElement(By.name("q")).sendKeys("stdout", Keys.ENTER);
        await().ignoreExceptions()
                .until(() ->
                        browser.driver.findElements(By.cssSelector("#log div")).size() == 1);
        browser.driver.findElement(By.cssSelector("#log div a")).sendKeys(Keys.ENTER);
        browser.awaitText("#log div:target", MARKUP);
        browser.driver.findElement(By.id("prefixes")).click();
        browser.awaitText("#log", "stdout:first");
        browser.click("summary.yaml");
        browser.awaitText("#log", "success: false");
    }
}
