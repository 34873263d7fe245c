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
            As 'ansible', with cephlab.yml from the site's ceph_cm_ansible_git_url. Its failure makes the job dead.

              - ansible.cephlab:

            The nodes are in the group 'testnodes'. No job runs this unless it asks for it.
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
