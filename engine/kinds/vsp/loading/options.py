"""The keys of a VSP's [data] table."""

from typing import Annotated, Any, Literal

from seisdeck.engine.core.findings import Finding
from seisdeck.engine.core.parameters import About
from seisdeck.engine.core.stage import Context, Load
from seisdeck.engine.kinds.vsp.loading.components import ComponentBy
from seisdeck.engine.kinds.vsp.loading.deviation import read_deviation
from seisdeck.engine.kinds.vsp.loading.site import DepthsAre, Site
from seisdeck.engine.kinds.vsp.loading.sources import SourceBy


class VspOptions(Load):
    """What a survey says of its well, sources and channels. `VspLoad` acts on it."""

    source_offset: Annotated[
        float | None, About("From the well to the source; auto is 0", "length", least=0)
    ] = None
    source_azimuth: Annotated[
        float | None,
        About("From the well head to the source, clockwise from north", "°", least=-360, most=360),
    ] = None
    source_offsets: Annotated[
        dict[str, float] | None,
        About("Where they differ, by source or column: {near = 90, far = 700}", "length"),
    ] = None
    source_azimuths: Annotated[dict[str, float] | None, About("Where they differ, likewise", "°")] = None
    source_depth: Annotated[float | None, About("Below the datum; auto is by header, or 0", "length")] = None
    datum_velocity: Annotated[float | None, About("Between the datum and the source", "length/s", 0)] = None
    deviation: Annotated[str | None, About("A table of measured depth, inclination and azimuth")] = None
    reference_height: Annotated[
        float | None, About("Of zero measured depth above the datum; auto is 0", "length")
    ] = None
    depths_are: Annotated[
        DepthsAre | None, About("What the data's depths are; auto is by heading or header")
    ] = None
    vertical_times: Annotated[
        bool | None, About("Whether a table's times are vertical already; auto is by heading")
    ] = None
    header_positions: Annotated[bool, About("Whether SEG-Y coordinates place the tool and the source")] = True
    sonic: Annotated[str | None, About("A LAS file with the sonic log, and any density")] = None
    log_curves: Annotated[
        dict[str, str] | None, About('Its mnemonics, as {P = "DT", S = "DTS", density = "RHOB"}')
    ] = None
    columns: Annotated[dict[str, str] | None, About('Table headings, as {depth = "TVD", P = "OWT"}')] = None
    time_unit: Annotated[
        Literal["s", "ms"] | None, About("Of a table's times; auto is by heading, or seconds")
    ] = None
    two_way: Annotated[bool | None, About("Whether a table's times are two-way; auto is by heading")] = None
    depths: Annotated[
        tuple[float, ...], About("Each level's depth in recording order, or the first two", "length")
    ] = ()
    blows: Annotated[tuple[str, ...], About('The order of the records at each depth: ["P", "S+", "S-"]')] = ()
    blow_log: Annotated[
        str | None, About("A table of file, depth and blow, in place of depths and blows")
    ] = None
    reference_channel: Annotated[
        int | None, About("A geophone that stays at the surface, to correct the trigger by", least=1)
    ] = None
    depth_byte: Annotated[int | None, About("SEG-Y header byte of the depth", least=1, most=237)] = None
    component_by: Annotated[ComponentBy, About("How components are told apart")] = "auto"
    component_byte: Annotated[int, About("SEG-Y header byte of the component", least=1, most=237)] = 25
    order: Annotated[str, About("The components as they were recorded")] = "ZXY"
    source_by: Annotated[SourceBy, About("How sources are told apart")] = "auto"
    source_byte: Annotated[int, About("SEG-Y header byte of the source", least=1, most=237)] = 17
    sources: Annotated[tuple[str, ...], About("Each source's name, such as P, SV, SH")] = ()
    repeats: Annotated[int, About("Where the headers have no depths: records of each level", least=1)] = 1
    channels: Annotated[
        tuple[int, ...], About("The channels of each file that are down the well; none is all", least=1)
    ] = ()
    pilot_channel: Annotated[
        int | None, About("The pilot's channel in each record; auto is trace code 6", least=1)
    ] = None

    def site(self, context: Context) -> tuple[Site, list[Finding]]:
        path, findings = (
            read_deviation(context.input_file(self.deviation), context.units)
            if self.deviation
            else (None, [])
        )
        return Site(
            context.units,
            path,
            self.reference_height,
            self.depths_are,
            self.source_offset,
            self.source_azimuth,
            self.source_offsets or {},
            self.source_azimuths or {},
            self.source_depth,
            self.datum_velocity,
        ), findings

    def channel_settings(self) -> dict[str, Any]:
        """What the survey says of its channels."""
        order = self.order if self.order != "ZXY" else None
        settings = {"channels": self.channels, "reference_channel": self.reference_channel, "order": order}
        return {key: value for key, value in settings.items() if value}
