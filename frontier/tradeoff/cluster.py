"""A Dask cluster as an executor. Dask is an optional extra."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from frontier.model.errors import InputError
from frontier.tradeoff.cache import engine_version

CONNECT_SECONDS = 10


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    """The workers of the scheduler at `address`. Dask reruns the jobs of a worker that dies."""
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise InputError("--scheduler needs Dask: install it with `pip install distributed`.") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}.") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * CONNECT_SECONDS)
            versions = set(client.run(_installed_version()).values())
        except OSError as error:
            raise InputError(f"The Dask scheduler at {address} has no worker that answers.") from error
        if versions != {engine_version()}:
            raise InputError(f"Every worker of {address} needs this same version of Frontier installed.")
        try:
            yield client.get_executor(pure=False)
        except (KilledWorker, CancelledError, OSError) as error:
            raise InputError(
                f"The cluster at {address} failed; the cache keeps what was finished."
            ) from error


def _installed_version() -> object:
    """A function that travels by value, so that it also runs on a worker without Frontier."""

    def version() -> str | None:
        try:
            from frontier.tradeoff.cache import engine_version
        except ImportError:
            return None
        return engine_version()

    return version
