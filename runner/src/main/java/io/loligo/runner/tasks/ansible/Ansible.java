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
                  playbook: site.yml      # required: a path, a URL, or a list of plays
                  repo: ansible           # a directory or a git URL; default: the working directory
                  hosts: [osd]            # roles, types of role or host names; default: every node
                  vars: {size: 3}         # extra variables
                  group_vars: {osd: {disks: 2}}
                  tags: a,b               # run only these tags
                  skip_tags: c
                  cleanup: true           # run again at unwinding, with the variable 'cleanup' true; default: false
                  reconnect: true         # log in to the nodes again afterwards; default: true

            Ansible runs in 'repo', and also looks for roles in its roles/ directory. For a git URL, 'branch' selects the
            revision (default: HEAD). 'skip_teardown: true' turns 'cleanup' off.

            Loligo generates an inventory with a group for each type of role, and adds 'group_vars' to it. To use your own,
            give its path as 'inventory'. A job with 'targets' uses /etc/ansible/hosts by default, if that lists any hosts.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        return Playbook.of(plan.overridden(name(), config.asMapping("the config of 'ansible'")), plan, false);
    }
}
