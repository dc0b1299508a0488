"""A real cluster of two nodes on this machine."""

import json
import os
import random
import signal
import socket

import pytest

os.environ.update(RAY_USAGE_STATS_ENABLED="0", RAY_DATA_DISABLE_PROGRESS_BARS="1")

import ray
from ray.cluster_utils import Cluster

NODE = {"num_cpus": 1, "object_store_memory": 200_000_000}


class TwoNodes:
    def __init__(self):
        # So that a lost node is noticed within a second or two.
        checks = {"health_check_initial_delay_ms": 0, "health_check_period_ms": 300}
        head = NODE | {"include_dashboard": False, "_system_config": checks}
        # The head ignores SIGINT, as one does that a script has started in the background.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        self.cluster = Cluster(initialize_head=True, head_node_args=head)
        signal.signal(signal.SIGINT, handler)
        self.second = None
        ray.init(address=self.cluster.address)

    def complete(self):
        self.second = self.second or self.cluster.add_node(**NODE)

    def remove_second(self):
        self.cluster.remove_node(self.second, allow_graceful=False)
        self.second = None


@pytest.fixture(scope="session")
def nodes():
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.fail("Ray probes for an outside address: run `./test.sh ray`, which gives it only loopback")
    nodes = TwoNodes()
    yield nodes
    ray.shutdown()
    nodes.cluster.shutdown()


@pytest.fixture(autouse=True)
def cluster(nodes, folder):
    nodes.complete()
    return nodes


@pytest.fixture
def texts():
    """Documents that share passages, with characters of several bytes and some that are empty."""
    draw = random.Random(1)
    passages = ["".join(draw.choices("ACGTé ", k=draw.randrange(5, 150))) for _ in range(400)]
    return ["".join(draw.choices(passages, k=draw.randrange(4))) for _ in range(600)]


@pytest.fixture
def files(texts, folder):
    """The documents as JSON Lines, in files of different sizes."""
    (folder / "in").mkdir()
    bounds = [0, 10, 30, 400, 600]
    for number in range(4):
        rows = ({"text": texts[at], "id": f"d{at}", "score": at / 2} for at in range(*bounds[number : number + 2]))
        (folder / f"in/{number}.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    return "in"
