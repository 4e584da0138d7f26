"""Runs the shards of alignment, extraction and translation on a Dask cluster.

The data that all shards share is sent once, as the result of a task. So the scheduler can recompute
it when a worker dies, as it does with the shards themselves.
"""

import pickle
import threading
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from cascade.support.disk.folders import package_digest
from cascade.support.errors import InputError, Place
from cascade.support.parallel.shards import Portable, Workers, on_cluster

PATIENCE = 10  # seconds to wait for the scheduler, and for its first worker
_REMEMBERED = 4

_unpacked: dict[str, Any] = {}
_unpacking = threading.Lock()


@contextmanager
def cluster(address: str) -> Iterator[None]:
    """Within this block, training, aligning and `translate_all` use the Dask scheduler there.

    The results are those of one machine. Dask runs whatever it is sent, so use a trusted network.
    """
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'cascade-mt[dask]'") from None
    place = Place(address)
    try:
        client = distributed.Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError):
        raise InputError("no Dask scheduler answers here", place) from None
    with client:
        _check_workers(client, place)
        token = on_cluster.set(_Cluster(client, place).workers)
        try:
            yield
        finally:
            on_cluster.reset(token)


def _version() -> str:
    """Return the package's digest. Workers of earlier releases have this function too."""
    return package_digest()


def _check_workers(client: Any, place: Place) -> None:
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
        versions = set(client.run(_version).values())
    except TimeoutError:
        raise InputError("the scheduler has no workers", place) from None
    except (ImportError, AttributeError):
        versions = set()
    if versions != {_version()}:
        raise InputError("every worker needs the version of cascade that runs here", place)


class _Cluster:
    def __init__(self, client: Any, place: Place) -> None:
        self._client, self._place = client, place
        self._sent: dict[int, tuple[Any, Any]] = {}  # Holding an object stops the reuse of its id.

    def workers(self, work: Portable[Any]) -> Workers:
        """Send the shared arguments, except those that the last work had, such as the corpus."""
        self._sent = {id(a): self._sent.get(id(a)) or (a, self._send(a)) for a in work.args}
        shared = [self._sent[id(argument)][1] for argument in work.args]
        # These are bytes, since older releases of Dask replace a string that is a key by its
        # result.
        names = " ".join(future.key for future in shared).encode()

        def start(task: Any) -> Callable[[], Any]:
            call = pickle.dumps((work.func, task, work.keywords))
            future = self._client.submit(_run_shard, call, names, *shared, pure=False)
            return lambda: self._result(future)

        return Workers(start, max(sum(self._client.nthreads().values()), 1))

    def _send(self, argument: Any) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(bytes, pickle.dumps(argument), key=f"shared-{uuid.uuid4()}")

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        try:
            return pickle.loads(future.result())
        except (KilledWorker, CancelledError, OSError) as error:
            raise InputError(f"the cluster failed: {error}", self._place) from None


def _run_shard(call: bytes, names: bytes, *shared: bytes) -> bytes:
    """Run one task on a worker, which unpickles each shared argument only once."""
    arguments = []
    with _unpacking:
        for name, data in zip(names.decode().split(), shared, strict=True):
            _unpacked[name] = _unpacked.pop(name) if name in _unpacked else pickle.loads(data)
            arguments.append(_unpacked[name])
        for name in list(_unpacked)[:-_REMEMBERED]:
            del _unpacked[name]
    function, task, keywords = pickle.loads(call)
    return pickle.dumps(function(*arguments, task, **keywords))
