"""The ways in which a Dask cluster can fail a run. The searches that finished are kept."""


class ClusterError(RuntimeError):
    """The cluster could not do the searches. A rerun with the same `out` resumes."""

    def __str__(self) -> str:
        return f"{super().__str__()} A rerun with the same --out resumes."


class NoWorkers(ClusterError):
    """No worker came within the time allowed, or those that came were lost again and again."""


class SchedulerLost(ClusterError):
    """The scheduler stopped answering, or forgot the searches."""


class VersionMismatch(ClusterError):
    """A worker has no cohaul, or one whose searches may differ."""
