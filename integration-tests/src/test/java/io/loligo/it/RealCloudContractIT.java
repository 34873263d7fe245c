package io.loligo.it;

import io.loligo.provisioner.openstack.login.CloudAccount;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Tag;

@Tag("real-cloud")
class RealCloudContractIT extends CloudContract {
    @Override
    CloudAccount account(Path scratch) throws InterruptedException {
        return RealCloud.account();
    }

    @Override
    Optional<String> network() {
        return RealCloud.NETWORK;
    }
}
