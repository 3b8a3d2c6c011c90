"""Traces in memory (a gather) and traces still to be read or computed (a line of gathers)."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np

from seisdeck.engine.core import limits
from seisdeck.engine.core.arrays import Array, group_rows
from seisdeck.engine.core.findings import Place
from seisdeck.engine.core.jobs import each

Headers = Mapping[str, Array]
"""One array for each header, one element for each trace. NaN is a missing value.

Every trace has `file` and `channel`. Others, where known, with lengths in survey units: `record`,
`cdp`, `offset` (signed), `source_x`, `source_y`, `source_z`, `receiver_x`, `receiver_y`,
`receiver_z` (elevations), `depth`, `trace_code`, and `segy`, the 240 header bytes as read. x and y are
map coordinates: positions along the line come from `geometry.stations.Geometry.of`.
"""

Value = TypeVar("Value")

# A line this small is kept whole at every stage; a larger one streams.
SMALL_LINE_BYTES = 64_000_000
_BATCH_SAMPLES = 1_500_000
_REGROUPING_BYTES = 256_000_000


def take_rows(headers: Headers, rows: Array | slice) -> dict[str, Array]:
    return {name: values[rows] for name, values in headers.items()}


def numbered(count: int, file: str, **headers: Array) -> dict[str, Array]:
    """Headers for traces that come from no file: channels count from 1."""
    return {"file": np.full(count, file, object), "channel": np.arange(1, count + 1), **headers}


@dataclass(frozen=True)
class Gather:
    """Traces on one time axis. `samples` is float32 (trace, sample); times are seconds from the shot.

    `live` is False where a sample is muted or its trace is dead, and such samples are zero.
    None means that all are live.
    """

    samples: Array
    dt: float
    start: float = 0.0
    headers: Headers = field(default_factory=dict)
    live: Array | None = None

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def times(self) -> Array:
        return self.start + self.dt * np.arange(self.samples.shape[1])

    @property
    def live_mask(self) -> Array:
        return np.ones(self.samples.shape, bool) if self.live is None else self.live

    def sample_at(self, time: float) -> int:
        """The sample nearest to a time, kept within the record."""
        return int(np.clip(round((time - self.start) / self.dt), 0, self.samples.shape[1] - 1))

    def place(self, trace: int) -> Place:
        return Place(str(self.headers["file"][trace]), int(self.headers["channel"][trace]))

    def with_samples(self, samples: Array) -> "Gather":
        """The same traces with new values; what was muted stays muted."""
        samples = np.ascontiguousarray(samples, np.float32)
        return replace(self, samples=samples if self.live is None else samples * self.live)

    def muted(self, keep: Array) -> "Gather":
        """The gather with only the samples in `keep` still live."""
        live = self.live_mask & keep
        return replace(self, samples=np.where(live, self.samples, np.float32(0)), live=live)

    def take(self, rows: Array) -> "Gather":
        live = None if self.live is None else self.live[rows]
        return replace(self, samples=self.samples[rows], headers=take_rows(self.headers, rows), live=live)


def join(gathers: Sequence[Gather]) -> Gather:
    """Gathers on one time axis as one, with the headers that they all have."""
    first = gathers[0]
    if len(gathers) == 1:
        return first
    names = [name for name in first.headers if all(name in gather.headers for gather in gathers)]
    all_live = all(gather.live is None for gather in gathers)
    return replace(
        first,
        samples=np.concatenate([gather.samples for gather in gathers]),
        headers={name: np.concatenate([gather.headers[name] for gather in gathers]) for name in names},
        live=None if all_live else np.concatenate([gather.live_mask for gather in gathers]),
    )


def collect(owners: Array, fetch: Callable[[int, Array], Gather]) -> Gather:
    """Assemble a gather whose trace i lies in part `owners[i]`.

    `fetch(part, positions)` returns that part's traces for those positions of the result.
    """
    if (owners == owners[0]).all():
        return fetch(int(owners[0]), np.arange(len(owners)))
    parts = group_rows(owners)
    joined = join([fetch(int(owners[positions[0]]), positions) for positions in parts])
    return joined.take(np.argsort(np.concatenate(parts)))


@dataclass(frozen=True, eq=False)
class Line:
    """Gathers that are read or computed only when asked for: `line[i]` is gather i.

    `headers` index every trace, `groups[i]` are the rows of gather i, and `labels[i]` names it.
    `make(i)` computes a gather. `read_any(rows)` computes any set of traces, where the stages so
    far treat each trace alone; that is what lets a line be sorted without holding it in memory.
    Lines with the same `timing` have the same traces in the same order, with arrivals at the same times.
    In a line that is `in_depth`, `dt` and `start` are lengths in survey units, as are its gathers'.
    """

    headers: Headers
    groups: Sequence[Array]
    labels: Sequence[str]
    dt: float
    start: float
    length: int
    make: Callable[[int], Gather]
    read_any: Callable[[Array], Gather] | None = None
    timing: object = field(default_factory=object)
    in_depth: bool = False

    @classmethod
    def of(cls, gathers: Sequence[Gather], labels: Sequence[str]) -> "Line":
        """A line of gathers that are already in memory."""
        first = gathers[0]
        headers = {name: np.concatenate([one.headers[name] for one in gathers]) for name in first.headers}
        groups = consecutive_groups([len(gather) for gather in gathers])
        length = first.samples.shape[1]
        return cls(headers, groups, labels, first.dt, first.start, length, gathers.__getitem__)

    def __len__(self) -> int:
        return len(self.groups)

    def __getitem__(self, number: int) -> Gather:
        return self._cached_make(number)

    @property
    def trace_count(self) -> int:
        return len(self.headers["channel"])

    @property
    def end(self) -> float:
        return self.start + self.dt * (self.length - 1)

    @cached_property
    def is_small(self) -> bool:
        return 4 * self.trace_count * self.length <= SMALL_LINE_BYTES

    def stream(self, label: str) -> Iterator[Gather]:
        """Every gather in order, computed on all cores."""
        return each(self.__getitem__, len(self), label)

    def batches(self, numbers: Sequence[int] | None = None) -> list[Sequence[int]]:
        """Gather numbers in runs worth computing at once: on a long line, Python's overhead counts."""
        numbers = range(len(self)) if numbers is None else numbers
        size = 1
        if self.read_any and not self.is_small:
            size = max(1, _BATCH_SAMPLES * len(self) // (self.trace_count * self.length))
        return [numbers[first : first + size] for first in range(0, len(numbers), size)]

    def batch(self, numbers: Sequence[int]) -> Gather:
        """One of `batches`, as a single gather."""
        if len(numbers) == 1 or self.read_any is None:
            return join([self[number] for number in numbers])
        return self.read_any(np.concatenate([self.groups[number] for number in numbers]))

    def map(self, function: Callable[[Gather], Gather], per_trace: bool = True, **changes: Any) -> "Line":
        """The line after `function`. `per_trace` promises that it treats each trace alone.

        `changes` give the new `start` or `length`, if the function alters them.
        """
        read = self.read_any
        read_any = (lambda rows: function(read(rows))) if per_trace and read else None
        return replace(self, make=lambda number: function(self[number]), read_any=read_any, **changes)

    def with_headers(self, **headers: Array) -> "Line":
        """The same gathers with some headers replaced. Unlike `regroup`, it copies no index."""
        changed = {name: values for name, values in headers.items() if values is not self.headers.get(name)}
        read = self.read_any

        def dressed(gather: Gather, rows: Array) -> Gather:
            return replace(gather, headers={**gather.headers, **take_rows(changed, rows)})

        return replace(
            self,
            headers={**self.headers, **changed},
            make=lambda number: dressed(self.make(number), self.groups[number]),
            read_any=(lambda rows: dressed(read(rows), rows)) if read else None,
        )

    def keeping(self, kept: Array) -> "Line":
        """The line with only the traces flagged `kept`. A gather that loses them all is dropped."""
        if kept.all():
            return self
        left = [(rows[kept[rows]], label) for rows, label in zip(self.groups, self.labels, strict=True)]
        groups, labels = zip(*(pair for pair in left if len(pair[0])), strict=True)
        return self.regroup(groups, labels)

    def retimed(self) -> "Line":
        """This line, marked as one whose arrivals have moved: earlier picks do not hold on it."""
        return replace(self, timing=object())

    def regroup(self, groups: Sequence[Array], labels: Sequence[str], **headers: Array) -> "Line":
        """The same traces in other gathers, with some headers replaced. Unlisted rows are dropped."""
        for rows in groups:
            limits.TRACES_PER_GATHER.check(len(rows))
        kept = np.concatenate(groups)
        replaced = take_rows(headers, kept)
        read = self.read_any or self._read_through_gathers

        def read_any(rows: Array) -> Gather:
            limits.SAMPLES_PER_GATHER.check(len(rows) * self.length)
            gather = read(kept[rows])
            return replace(gather, headers={**gather.headers, **take_rows(replaced, rows)})

        new_groups = consecutive_groups([len(rows) for rows in groups])
        return replace(
            self,
            headers={**take_rows(self.headers, kept), **replaced},
            groups=new_groups,
            labels=labels,
            make=lambda number: read_any(new_groups[number]),
            read_any=read_any,
            timing=object(),
        )

    def locate(self, file: str, channel: int | None) -> tuple[int, int] | None:
        """The gather and trace numbers of a file's channel, or of its first trace."""
        match = self.headers["file"] == file
        rows = np.flatnonzero(match if channel is None else match & (self.headers["channel"] == channel))
        if len(rows) == 0:
            return None
        owner, position = self._owners
        return int(owner[rows[0]]), int(position[rows[0]])

    def remember_latest(self, name: str, key: Hashable, compute: Callable[[], Value]) -> Value:
        """As `remember`, for values so large that only the last of this name is kept."""
        kept = self._memory.get(name)
        if kept is None or kept[0] != key:
            kept = self._memory[name] = key, compute()
        return kept[1]

    def remember(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """A value derived from these traces, kept for as long as they are.

        A stage that reruns for a new edit or parameter uses this to skip work that did not change.
        """
        if key not in self._memory:
            self._memory[key] = compute()
        return self._memory[key]

    @cached_property
    def _memory(self) -> dict[Hashable, Any]:
        return {}

    @cached_property
    def _cached_make(self) -> Callable[[int], Gather]:
        return lru_cache(len(self) if self.is_small else 2)(self.make)

    @cached_property
    def _make_for_regrouping(self) -> Callable[[int], Gather]:
        if self.is_small:
            return self._cached_make
        largest = 5 * self.length * max(len(rows) for rows in self.groups)
        return lru_cache(max(2, _REGROUPING_BYTES // largest))(self.make)

    @cached_property
    def _owners(self) -> tuple[Array, Array]:
        owner, position = np.zeros((2, self.trace_count), int)
        for number, rows in enumerate(self.groups):
            owner[rows], position[rows] = number, np.arange(len(rows))
        return owner, position

    def _read_through_gathers(self, rows: Array) -> Gather:
        owner, position = self._owners
        make = self._make_for_regrouping
        return collect(owner[rows], lambda number, wanted: make(number).take(position[rows[wanted]]))


def consecutive_groups(sizes: Sequence[int]) -> list[Array]:
    """Row numbers for gathers of these sizes that follow one another."""
    ends = np.cumsum(sizes).tolist()
    return [np.arange(end - size, end) for size, end in zip(sizes, ends, strict=True)]
