package io.loligo.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ResultsIT {
    @RegisterExtension
    final User user = new User();

    @Test
    void aCulpritIsNamedMendedRerunAndCompared() throws Exception {
        user.write("bin/check-filesystem", "#!/bin/sh\ntest -e " + user.home + "/mended")
                .toFile()
                .setExecutable(true);
        user.serveLocalCloud();
        user.write("suite/%", "");
        user.write("suite/cluster.yaml", "roles: [[a.0]]");
        for (String name :
                List.of("fs/btrfs", "fs/xfs", "fs/ext4", "load/read", "load/write", "load/mixed", "load/idle")) {
            user.write(
                    "suite/" + name + ".yaml",
                    name.equals("fs/btrfs")
                            ? "tasks: [exec: {a.0: [" + user.home + "/bin/check-filesystem]}]"
                            : "tasks: [nop: ]");
        }
        User.Result first =
                user.call("openstack --cloud local --suite suite --keep none").exited(1);
        Path archive = first.archive();
        assertThat(first.out())
                .contains("4 jobs failed (new)", "Suspect: 4 of 4 jobs with `fs/btrfs` failed, 0 of 8 without.");
        assertThat(archive.resolve("junit.xml")).content().contains("tests=\"12\" failures=\"4\"");
        assertThat(user.call("ls -v " + archive).exited(0).out())
                .containsPattern(
                        "(?m)^\\d+ fail tester@\\S+ suite/\\{cluster fs/btrfs load/idle} \\d+s\n    Command failed");
        try (Browser browser = new Browser()) {
            User.Running page = user.startCall("serve --port 0");
            page.awaitOut("/\n");
            browser.driver.get(page.out().strip() + "runs/" + archive.getFileName());
            browser.awaitText("#groups", "4 of 4 jobs");
            browser.checkLayout("run");
            browser.driver.get(archive.resolve("index.html").toUri().toString());
            browser.awaitText("section", "4 of 4 jobs");
            browser.checkLayout("index");
        }

        user.write("mended", "");
        user.write("suite/cluster.yaml", "tasks: [changed since: ]");
        assertThat(user.call("openstack --rerun latest").exited(0).out()).contains("4 pass");
        assertThat(user.call("openstack --rerun latest").exited(0).out()).startsWith("There is nothing to rerun");
        assertThat(user.call("compare " + archive + " latest").exited(0).out()).contains("Broke: 0", "Fixed: 4");

        user.variables.put("LOLIGO_HOME", user.home + "/other");
        assertThat(user.call("report --import " + archive.getParent()).exited(0).out())
                .contains("8 pass, 4 fail");
        assertThat(new ObjectMapper()
                        .readTree(user.call("results --json " + archive.getFileName())
                                .exited(0)
                                .out())
                        .at("/groups/0/suspects/0/fragments"))
                .hasToString("[\"fs/btrfs\"]");
    }
}
