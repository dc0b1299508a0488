"""Builds, deduplicates and serves a folder of shards on a Ray cluster: `pip install 'wee-index[ray]'`.

Every node needs this package, and must see the inputs and the folders under the same paths. Ray schedules the tasks,
moves their data, and runs them again if a node is lost. The results are those of one machine.
"""

# Every worker imports this package, so `ray.data` and `pyarrow`, which take seconds, are imported where they are used.
try:
    import ray  # noqa: F401
except ImportError as error:
    raise ImportError("wee.ray needs Ray: pip install 'wee-index[ray]'") from error

from wee.ray._build import build
from wee.ray._dedup import dedup
from wee.ray._index import Index, open
from wee.ray._repeats import repeated_ranges

__all__ = ["Index", "build", "dedup", "open", "repeated_ranges"]
