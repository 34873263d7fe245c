package io.loligo.runner.job;

import io.loligo.provisioner.Provisioner;
import io.loligo.runner.Event;
import io.loligo.runner.Status;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/** Turns the provisioner's progress reports into events. */
public class EventProgress implements Provisioner.Progress {
    private final Consumer<Event> events;

    public EventProgress(Consumer<Event> events) {
        this.events = events;
    }

    @Override
    public void waiting(String forWhat) {
        events.accept(new Event.Entered(Status.WAITING, forWhat));
    }

    @Override
    public void booting(String what) {
        events.accept(new Event.Entered(Status.BOOTING, what));
    }

    @Override
    public void note(String text) {
        events.accept(new Event.Noted(text));
    }

    @Override
    public void evicted(List<String> machineIds, String why) {
        events.accept(new Event.Destroyed(machineIds));
        note(why);
    }

    @Override
    public void idle(List<String> machineIds, Instant until) {
        events.accept(new Event.Idle(machineIds, until));
    }

    /** Discards the console log, since there is no job archive to save it in. */
    @Override
    public void console(String machine, String log) {}
}
