package io.loligo.provisioner.openstack;

import io.loligo.provisioner.Machine;
import io.loligo.provisioner.PowerSwitch;
import io.loligo.provisioner.UnavailableException;
import io.loligo.provisioner.openstack.api.ApiException;
import io.loligo.provisioner.openstack.api.Nova;
import io.loligo.provisioner.waiting.Deadline;
import io.loligo.provisioner.waiting.ReportedWait;
import java.time.Duration;

/**
 * Switches a server's power by pausing it and later resetting it. Nova's "stop" shuts the guest down cleanly, which
 * flushes the data that a power cut should lose, so it is used only on clouds that do not allow a pause.
 */
record ServerPower(Nova nova, Machine machine) implements PowerSwitch {
    private static final Duration TIMEOUT = Duration.ofMinutes(10);

    @Override
    public void off() throws InterruptedException {
        if (settledStatus().equals("ACTIVE") && !pause()) {
            change(Nova.PowerAction.STOP, "SHUTOFF");
        }
    }

    @Override
    public void on() throws InterruptedException {
        String status = settledStatus();
        if (!status.equals("ACTIVE")) {
            change(status.equals("SHUTOFF") ? Nova.PowerAction.START : Nova.PowerAction.RESET, "ACTIVE");
        }
    }

    /**
     * Pauses the server, and returns whether that worked. A cloud may refuse the request, or accept it and do nothing.
     */
    private boolean pause() throws InterruptedException {
        try {
            nova.switchPower(machine.id(), Nova.PowerAction.PAUSE);
        } catch (ApiException e) {
            if (e.status() >= 500 && e.status() != 501) {
                throw e;
            }
            return false;
        }
        return settledStatus().equals("PAUSED");
    }

    private void change(Nova.PowerAction action, String wanted) throws InterruptedException {
        nova.switchPower(machine.id(), action);
        String status = settledStatus();
        if (!status.equals(wanted)) {
            throw new UnavailableException("The cloud left " + machine.name() + " in the state " + status + ", not "
                    + wanted + ". See 'openstack server event list " + machine.id() + "'.");
        }
    }

    private String settledStatus() throws InterruptedException {
        Deadline deadline = Deadline.after(TIMEOUT);
        try (ReportedWait wait = ReportedWait.start("the cloud to switch the power of " + machine.name())) {
            while (true) {
                Nova.State state = nova.state(machine.id());
                if (state.task().isEmpty()) {
                    return state.status();
                }
                wait.saw(state.task().get());
                if (!deadline.pause()) {
                    throw new UnavailableException(
                            machine.name() + " was still " + state.task().get() + " after " + deadline + ".");
                }
            }
        }
    }
}
