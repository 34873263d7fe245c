package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Headless Chromium, with its own traffic to the outside turned off. */
final class Browser implements AutoCloseable {
    /**
     * Debian's lighter build of Chromium, which is used if it is installed. Its launcher on the search path is no use, as
     * the browser would outlive the driver.
     */
    private static final Path HEADLESS_SHELL = Path.of("/usr/lib/chromium/chromium-headless-shell");

    /** Starting Chromium takes seconds, so a test leaves its browser for the next one. */
    private static final Queue<ChromeDriver> IDLE = new ConcurrentLinkedQueue<>();

    final ChromeDriver driver = Optional.ofNullable(IDLE.poll()).orElseGet(Browser::start);

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> IDLE.forEach(ChromeDriver::quit)));
    }

    private static ChromeDriver start() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(
                        Files.isExecutable(HEADLESS_SHELL) ? HEADLESS_SHELL.toString() : Programs.required("chromium"))
                .addArguments(
                        "--headless",
                        "--window-size=1200,800",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        return new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File(Programs.required("chromedriver")))
                        .build(),
                options);
    }

    void awaitText(String selector, String text) {
        await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .untilAsserted(() -> assertThat(
                                driver.findElement(By.cssSelector(selector)).getText())
                        .containsIgnoringCase(text));
    }

    /** A live page may replace the link between the look and the click. */
    void click(String linkText) {
        await().atMost(Duration.ofMinutes(1))
                .pollDelay(Duration.ZERO)
                .ignoreExceptions()
                .untilAsserted(() -> driver.findElement(By.linkText(linkText)).click());
    }

    void confirm(String outcome) {
        driver.findElement(By.cssSelector(".dialog button")).click();
        awaitText(".dialog pre", outcome);
    }

    /**
     * Checks that the page needs no scrolling sideways, narrow and dark as well as wide and light. With
     * {@code -Dloligo.screenshots}, also saves both under {@code target/screenshots}.
     */
    void checkLayout(String name) throws IOException {
        for (int width : List.of(390, 1200)) {
            driver.executeCdpCommand(
                    "Emulation.setDeviceMetricsOverride",
                    Map.of("width", width, "height", 1100, "deviceScaleFactor", 1, "mobile", false));
            driver.executeCdpCommand(
                    "Emulation.setEmulatedMedia",
                    Map.of(
                            "features",
                            List.of(Map.of("name", "prefers-color-scheme", "value", width < 1000 ? "dark" : "light"))));
            if (Boolean.getBoolean("loligo.screenshots")) {
                Files.write(
                        Files.createDirectories(Path.of("target/screenshots")).resolve(name + "-" + width + ".png"),
                        driver.getScreenshotAs(OutputType.BYTES));
            }
            assertThat((Long) driver.executeScript("return document.documentElement.scrollWidth"))
                    .as(name)
                    .isLessThanOrEqualTo(width);
        }
    }

    /** Leaves no page open, no cookie and no emulated screen. */
    @Override
    public void close() {
        try {
            driver.get("about:blank");
            driver.executeCdpCommand("Network.clearBrowserCookies", Map.of());
            driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
            IDLE.add(driver);
        } catch (RuntimeException e) {
            driver.quit();
            throw e;
        }
    }
}
