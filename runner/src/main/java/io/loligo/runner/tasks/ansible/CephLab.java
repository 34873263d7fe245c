package io.loligo.runner.tasks.ansible;

import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.Value;
import io.loligo.runner.task.Plan;
import io.loligo.runner.task.Step;
import io.loligo.runner.task.Task;

/** The playbook that sets up the machines of Ceph's own lab. */
public record CephLab() implements Task {
    @Override
    public String name() {
        return "ansible.cephlab";
    }

    @Override
    public String help() {
        return """
            Sets up the nodes with the playbook of Ceph's own lab.

              - ansible.cephlab:

            It takes the keys of 'ansible'. 'playbook' defaults to cephlab.yml, and 'repo' to ceph_cm_ansible_git_url in the
            site file. The nodes are in the group 'testnodes'. If the playbook fails, the job is dead. Only jobs that list
            this task run it.
            """;
    }

    @Override
    public Step plan(Value config, Plan plan) throws InterruptedException {
        plan.requireRealMachines(config, "'ansible.cephlab' sets up the whole machine");
        Mapping keys = plan.overridden(name(), config.asMapping("the config of 'ansible.cephlab'"));
        if (keys.get("repo").isEmpty()) {
            keys = keys.with(
                    "repo",
                    Value.of(
                            plan.site()
                                    .text("ceph_cm_ansible_git_url")
                                    .orElseThrow(
                                            () -> config.origin()
                                                    .problem(
                                                            "'ansible.cephlab' needs a repository. Give it 'repo', or set ceph_cm_ansible_git_url in the site file.")),
                            config.origin()));
        }
        return Playbook.of(
                keys.has("playbook") ? keys : keys.with("playbook", Value.of("cephlab.yml", config.origin())),
                plan,
                true);
    }
}
