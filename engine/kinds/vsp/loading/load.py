"""A VSP's [data] table: reading its traces or its times."""

from dataclasses import replace

from msgspec import structs

from seisdeck.engine.core.panels import fixed
from seisdeck.engine.core.stage import Context, Dataset, Result, require
from seisdeck.engine.formats.detect import all_hold_traces
from seisdeck.engine.formats.line_reader import read_records
from seisdeck.engine.kinds.vsp.loading.arranging import arranged
from seisdeck.engine.kinds.vsp.loading.downhole import (
    guessed_channels,
)
from seisdeck.engine.kinds.vsp.loading.log_file import read_logs
from seisdeck.engine.kinds.vsp.loading.mapping import map_traces
from seisdeck.engine.kinds.vsp.loading.options import VspOptions
from seisdeck.engine.kinds.vsp.loading.selection import pilots_of
from seisdeck.engine.kinds.vsp.loading.table_site import well_of_tables
from seisdeck.engine.kinds.vsp.loading.time_table import read_times
from seisdeck.engine.kinds.vsp.model import Well
from seisdeck.engine.kinds.vsp.views.times import picks_table, time_depth
from seisdeck.engine.stages.traces.pilots import pilot_line


class VspLoad(VspOptions):
    """Read sweeps or correlated records by level, component and source; or a table of times.

    Whatever is left to auto is guessed from the headers, and the guess is reported. Z points down;
    X and Y are the horizontals. In a table without `columns`, each numeric column but depth is a
    wave named by its heading; shear waves' names start with S.
    """

    def run(self, data: Dataset, context: Context) -> Result:
        result = self._levels(context)
        if not self.sonic or not (well := result.data.facts[Well]).has_depths:
            return result
        logs, findings = read_logs(context.input_file(self.sonic), self.log_curves or {}, well, context.units)
        return replace(result, data=result.data.with_facts(logs), findings=[*result.findings, *findings])

    def _levels(self, context: Context) -> Result:
        if not all_hold_traces(context.files):
            return self._times_alone(context)
        require(
            sorted(self.order.upper()) == ["X", "Y", "Z"],
            f"order cannot be '{self.order}'",
            'Give Z, X and Y once each, as in "XYZ".',
        )
        line, read = read_records(self, context)
        load = self
        if (self.blows or self.blow_log) and not (self.channels or self.reference_channel):
            channels, guessed = guessed_channels(line)
            load, read = structs.replace(self, **channels), read + guessed
        is_pilot = pilots_of(line.headers, self.pilot_channel, load.channels)
        geophones, headers, well, guesses = map_traces(load, line, is_pilot, context)
        return arranged(geophones, headers, well, context, [*read, *guesses], pilot_line(line, is_pilot))

    def _times_alone(self, context: Context) -> Result:
        tables = [
            read_times(path, self.columns or {}, self.time_unit, self.two_way, context.units)
            for path in context.files
        ]
        site, findings = self.site(context)
        well, arrivals, placing = well_of_tables(tables, site, self.vertical_times)
        table = picks_table(well, arrivals, context.units)
        panels = [fixed("times", time_depth(well, arrivals, context.units)), fixed("table", table)]
        return Result(
            Dataset().with_facts(well, arrivals),
            panels,
            [*findings, *placing, *(one for table in tables for one in table.findings)],
            {"picks": table},
        )
