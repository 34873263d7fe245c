import contextlib
import random
import subprocess
import time
from pathlib import Path

import gevent

import teuthology
from tasks.checks import Case
from teuthology import contextutil, misc
from teuthology.config import config as site
from teuthology.exceptions import ConfigError
from teuthology.parallel import parallel
from teuthology.task import Task
from teuthology.task.args import argify


class Roles(Case):
    def test_roles_are_split_and_may_have_dots_in_their_ids(self):
        self.assertEqual(("ceph", "osd", "0"), misc.split_role("osd.0"))
        self.assertEqual(("c1", "client", "mirror.0"), misc.split_role("c1.client.mirror.0"))
        self.assertEqual("client.mirror.0", misc.ceph_role("c1.client.mirror.0"))
        self.assertRaises(ValueError, misc.split_role, "plain")

    def test_roles_are_listed_by_type_and_cluster(self):
        cluster = self.ctx.cluster
        self.assertEqual(["mon.b", "osd.0", "client.0", "mon.a", "c1.osd.1", "c1.client.m.0"], list(misc.all_roles(cluster)))
        self.assertEqual(["0", "1"], list(misc.all_roles_of_type(cluster, "osd")))
        self.assertEqual(["1"], list(misc.roles_of_type(cluster.remotes[self.b], "osd")))
        self.assertEqual(["c1.osd.1"], list(misc.cluster_roles_of_type(misc.all_roles(cluster), "osd", "c1")))
        self.assertEqual((2, 0), (misc.num_instances_of_type(cluster, "mon"), misc.num_instances_of_type(cluster, "mon", "c1")))
        self.assertEqual((["mon.b", "mon.a"], "mon.a"), (misc.get_mon_names(self.ctx), misc.get_first_mon(self.ctx, None)))
        self.assertRaises(AssertionError, misc.get_first_mon, self.ctx, None, "c1")

    def test_clients(self):
        self.assertEqual([("m.0", self.b)], list(misc.get_clients(self.ctx, ["c1.client.m.0"])))
        self.assertEqual({"client.0": 1, "client.m.0": 1}, misc.replace_all_with_clients(self.ctx.cluster, {"all": 1}))
        self.assertRaises(AssertionError, misc.replace_all_with_clients, self.ctx.cluster, {"all": 1, "client.0": 2})


class Controller(Case):
    def test_merging_is_in_place_and_shares_nothing_new(self):
        a, b = {"list": [1], "kept": 1, "map": {"x": 1}}, {"list": [2], "kept": None, "map": {"x": 2}, self.a: {"y": []}}
        self.assertIs(a, misc.deep_merge(a, b))
        self.assertEqual({"list": [1, 2], "kept": 1, "map": {"x": 2}, self.a: {"y": []}}, a)
        self.assertIsNot(a[self.a]["y"], b[self.a]["y"])
        self.assertRaises(AssertionError, misc.deep_merge, [1], {"a": 1})

    def test_a_config_file_joins_its_documents(self):
        Path("two.yaml").write_text("a: {x: 1}\n---\na: {y: 2}\nb: 3")
        self.assertEqual({"a": {"y": 2}, "b": 3}, misc.config_file("two.yaml"))

    def test_a_local_command_gives_both_streams_and_lets_others_run(self):
        gevent.spawn_later(0.05, Path("go").touch)
        self.assertEqual("a\nb\n", misc.sh("until [ -e go ]; do sleep 0.02; done; echo a; echo b >&2"))
        self.assertRaises(subprocess.CalledProcessError, misc.sh, "exit 2")

    def test_ctx_is_a_mapping_too_and_holds_the_job(self):
        self.ctx["not-a-name"] = self.ctx.added = 1
        self.assertEqual((1, 1, None), (self.ctx["added"], self.ctx.get("not-a-name"), self.ctx.get("absent")))
        self.assertFalse(hasattr(self.ctx, "absent"))
        self.assertEqual({"success": True, "owner": "ann", "description": "a job"}, self.ctx.summary)
        self.assertEqual((2, "1", None), (len(self.ctx.config["targets"]), self.ctx.config["job_id"], self.ctx.os_type))
        self.assertTrue(Path(self.ctx.config["suite_path"], "tasks/checks.py").is_file())
        self.assertTrue(Path(self.ctx.archive, "info.yaml").is_file())

    def test_the_site_config_has_only_what_tasks_need_and_no_default_server(self):
        self.assertIs(site, self.ctx.teuthology_config)
        self.assertEqual(("10.1.0.0/16", True), (site["brxnet"], "brxnet" in site))
        self.assertEqual((None, None, False), (site.archive_upload, site.get("archive_upload"), "vip" in site))
        for url in (site.get_ceph_git_url, site.get_ceph_qa_suite_git_url, lambda: site.ceph_git_base_url):
            self.assertRaises(ConfigError, url)
        self.ctx.config["repo"] = "the job's"
        self.assertEqual("the job's", site.get_ceph_qa_suite_git_url())
        del self.ctx.config["repo"]

    def test_a_name_that_loligo_lacks_says_so(self):
        for owner in (teuthology, misc, self.a, self.ctx.cluster, self.a.console):
            self.assertRaisesRegex(AttributeError, r"Loligo's teuthology package does not have \S+\.nope", getattr, owner, "nope")

    def test_a_sample_can_be_taken_from_keys(self):
        self.assertEqual(["a"], random.sample({"a": 1}.keys(), 1))


class Control(Case):
    def setUp(self):
        self.seen = []

    @contextlib.contextmanager
    def manager(self, name, on_entry=None, on_exit=None):
        if on_entry:
            raise on_entry
        try:
            yield name
        except Exception as error:
            name += f" got {error}"
            raise
        finally:
            self.seen.append(name)
            if on_exit:
                raise on_exit

    def test_nested_exits_in_reverse_and_keeps_the_first_error(self):
        with contextutil.nested(lambda: self.manager("a"), lambda: self.manager("b")) as values:
            self.assertEqual(["a", "b"], values)
        with self.assertRaisesRegex(ValueError, "first"):
            with contextutil.nested(lambda: self.manager("c"), lambda: self.manager("d", on_exit=KeyError("second")),
                                    lambda: self.manager("e", on_entry=ValueError("first"))):
                self.fail("The body must not run")
        self.assertEqual(["b", "a", "d got first", "c got first"], self.seen)

    def count(self, **options):
        with contextutil.safe_while(_sleeper=self.seen.append, **options) as proceed:
            return sum(1 for _ in iter(proceed, False))

    def test_safe_while_counts_tries_or_seconds(self):
        with self.assertRaises(contextutil.MaxWhileTries) as caught:
            self.count(sleep=2, increment=1, tries=3, action="it")
        self.assertEqual("'it' reached maximum tries (3) after waiting for 5 seconds", str(caught.exception))
        self.assertEqual(4, self.count(sleep=4, tries=1, timeout=10, _raise=False))
        self.assertEqual([2, 3, 4, 4, 2], self.seen)

    def test_parallel_gives_results_as_they_come(self):
        with parallel() as group:
            for seconds in (0.2, 0):
                group.spawn(lambda pause: time.sleep(pause) or pause, pause=seconds)
            self.assertEqual([0, 0.2], list(group))

    def test_parallel_raises_the_first_error_and_leaves_nothing_running(self):
        def fail(pause, error):
            time.sleep(pause)
            self.seen.append(pause)
            raise error

        def sleep_for_ever():
            with self.manager("stopped"):
                time.sleep(600)

        with self.assertRaises(KeyError):
            with parallel() as group:
                group.spawn(fail, 0.1, ValueError())
                group.spawn(fail, 0, KeyError())
                group.spawn(sleep_for_ever)
        self.assertEqual([0, 0.1, "stopped"], self.seen)

    def test_a_task_class_merges_its_overrides_and_narrows_the_cluster(self):
        class Mine(Task):
            def teardown(task):
                self.seen.append("teardown")

        self.ctx.config["overrides"] = {"mine": {"skip_teardown": True}}
        with Mine(self.ctx, {"hosts": ["mon.a"]}) as task:
            self.assertEqual(("mine", [["mon.a", "c1.osd.1", "c1.client.m.0"]]), (task.name, list(task.cluster.remotes.values())))
        self.assertEqual([], self.seen)
        self.assertRaises(RuntimeError, Mine, self.ctx, {"hosts": ["nobody"]})
        self.assertRaises(TypeError, Mine, self.ctx, ["a list"])

    def test_argify_converts_options(self):
        task = argify("t", [("runs", "", 10, int), ("limit", "", 0, float)])(lambda ctx, config: (config.runs, config.limit))
        self.assertEqual([(10, 0.0), (3, 0.0)], [task(ctx=None, config=None), task(ctx=None, config={"runs": "3"})])
