package io.loligo.it;

import io.loligo.provisioner.local.LocalCloud;
import io.loligo.provisioner.openstack.login.CloudAccount;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;

class LocalCloudContractIT extends CloudContract {
    private LocalCloud cloud;

    @Override
    CloudAccount account(Path scratch) throws IOException, InterruptedException {
        cloud = new LocalCloud(scratch, 0, LocalCloud.Settings.DEFAULT);
        return cloud.account();
    }

    @Override
    Optional<String> network() {
        return Optional.empty();
    }

    @AfterAll
    void stop() throws IOException {
        cloud.close();
    }
}
