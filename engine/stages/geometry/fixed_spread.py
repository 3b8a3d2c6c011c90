"""The [data] keys of a line shot into a spread of geophones, and its records as shots."""

from dataclasses import replace
from typing import Annotated

from seisdeck.engine.core.arrays import Array
from seisdeck.engine.core.geometry.stations import Geometry
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, require
from seisdeck.engine.stages.geometry.placing import Placed, SurfaceLoad
from seisdeck.engine.stages.geometry.records import Records
from seisdeck.engine.stages.geometry.shots import as_shots, with_repeats_stacked


class SpreadLoad(SurfaceLoad):
    """For the kinds that work shot by shot, and need every station's position."""

    needs_positions = True

    receiver_spacing: Annotated[
        float | None, About("From channel to channel; negative runs toward -x", "length")
    ] = None
    first_receiver: Annotated[float, About("With receiver_spacing: position of channel 1", "length")] = 0.0
    roll: Annotated[float, About("With receiver_spacing: how far the spread moves each record", "length")] = (
        0.0
    )
    source_positions: Annotated[tuple[float, ...], About("Position of each shot", "length")] = ()
    triggers: Annotated[tuple[float, ...], About("Time to add to each record, for a late trigger", "s")] = ()
    trust_headers: Annotated[bool, About("Take header positions that look like station numbers")] = False
    stack_repeats: Annotated[bool, About("Average records of the same shot and spread")] = True

    def spaced(self, records: Records) -> Geometry | None:
        if self.receiver_spacing is None:
            return None
        shots = self.shots(records)
        require(shots is not None, "receiver_spacing needs source_positions too", "Give one for each record.")
        assert shots is not None
        firsts = self.first_receiver + self.roll * records.for_traces(records.numbers)
        return records.spread(shots, firsts, self.receiver_spacing)

    def shots(self, records: Records) -> Array | None:
        return records.listed(self.source_positions, "source_positions") if self.source_positions else None

    def delays(self, records: Records) -> Array | None:
        if not self.triggers:
            return None
        longest, line = max(map(abs, self.triggers)), records.line
        cause = f"a trigger of {longest:g} s is longer than the record"
        require(longest < line.end - line.start, cause, "Give it in seconds.")
        return records.listed(self.triggers, "triggers")

    def trusts_headers(self) -> bool:
        return self.trust_headers

    def place_shots(self, context: Context) -> Placed:
        """One gather for each shot, with its geophones in order and its trigger corrected."""
        placed = self.place(context)
        line = as_shots(placed.line)
        line, stacked = with_repeats_stacked(line) if self.stack_repeats else (line, [])
        return replace(placed, line=line, findings=[*placed.findings, *stacked])
