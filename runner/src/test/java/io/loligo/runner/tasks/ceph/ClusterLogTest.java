package io.loligo.runner.tasks.ceph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ClusterLogTest {
    private static final String DOWN = "mon.0 (mon.0) 9 : cluster [WRN] Health check failed: 1 osds down (OSD_DOWN)";
    private static final String PLANTED = "client.admin 1 : cluster [ERR] planted";

    @Test
    void theGravestLineCountsUnlessItIsIgnoredOrExpected() {
        assertThat(ClusterLog.mostSevere(List.of(ClusterLog.UP, DOWN, PLANTED), List.of(), false))
                .contains(PLANTED);
        assertThat(ClusterLog.mostSevere(
                        List.of(ClusterLog.UP, DOWN, PLANTED), List.of(Pattern.compile("plant.d")), false))
                .contains(DOWN);
        assertThat(ClusterLog.mostSevere(List.of(ClusterLog.UP, DOWN), List.of(), true))
                .isEmpty();
        assertThat(ClusterLog.mostSevere(List.of(DOWN, ClusterLog.UP), List.of(), false))
                .isEmpty();
        assertThat(ClusterLog.mostSevere(List.of(PLANTED, ClusterLog.UP), List.of(), true))
                .contains(PLANTED);
    }
}
