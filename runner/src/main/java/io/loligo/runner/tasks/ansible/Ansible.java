package io.loligo.runner.tasks.ansible;

import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;

/** Runs a playbook on the job's nodes. */
public final class Ansible implements Task {
    @Override
    public String name() {
        return "ansible";
    }

    @Override
    public String help() {
        return """
            Runs ansible-playbook on this machine, against the job's nodes.

              - ansible:
                  playbook: site.yml      # a path, a URL, or a list of plays
                  repo: ansible           # a directory or a git URL (with 'branch'); its roles/ is the role path
                  hosts: [osd]            # roles, types of role or hosts; every node unless given
                  vars: {size: 3}
                  tags: a,b               # and skip_tags
                  cleanup: true           # runs it again when unwound, with the variable 'cleanup' true

            The inventory has a group for each type of role, and takes 'group_vars'. 'inventory' names your own.
            Loligo logs in afresh afterwards, unless 'reconnect' is false. 'skip_teardown' leaves out the clean-up.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        return Playbook.of(plan.overridden(name(), config.asMapping("the config of 'ansible'")), plan, false);
    }
}
