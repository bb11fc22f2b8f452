"""The archive of XML files of THERM 8.1."""

import dataclasses
from collections import Counter
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from frameflow_io.errors import FileError
from frameflow_io.therm.markup import (
    RESAVE,
    number,
    other_cases,
    positive,
    tag_results,
    text,
    unknown,
    unread,
)
from frameflow_io.therm.records import Condition, Gravity, Material, Model, Polygon, Segment, gravity_of

NEEDED = ("Model.xml", "Materials.xml", "SteadyStateBC.xml")
RESULTS = "SteadyStateResults.xml"
PASSED_OVER = ("Gases.xml", "Mesh.xml", "SteadyStateMeshResults.xml")

_KNOWN = (
    "Version", "CalculationReady", "Preferences", "Properties", "GlazingOrigin", "RadianceTags", "Cavities",
    "Polygons", "Boundaries", "GlazingSystems",
)  # fmt: skip
_OF_POLYGON = (
    "UUID", "ID", "MaterialUUID", "MaterialName", "Origin", "Points", "Type", "CavityUUID", "GlazingSystem",
)  # fmt: skip
_LABELS = ("UUID", "Name", "ProjectName", "Protected", "Color", "IGUSurface")
_GRAVITY: dict[str, Gravity] = {
    "down": "-y", "up": "+y", "left": "-x", "right": "+x", "intoscreen": "z", "outofscreen": "z",
}  # fmt: skip
_INFRARED = "Solid/Optical/Integrated/Infrared/"


def read_thmz(documents: Mapping[str, Element]) -> Model:
    root = documents["Model.xml"]
    library = {text(m, "UUID"): m for m in documents["Materials.xml"].iterfind("Material")}
    drawn = root.findall("Polygons/Polygon")
    polygons = [_polygon(polygon, root, library) for polygon in drawn]
    by_id = {text(p, "UUID"): library.get(text(p, "MaterialUUID")) for p in drawn}
    uniform = {
        text(element, "UUID")
        for element, polygon in zip(drawn, polygons, strict=True)
        if polygon.material.kind == "cavity" and polygon.material.emissivity
    }
    conditions = {text(c, "Name"): c for c in documents["SteadyStateBC.xml"].iterfind("BoundaryCondition")}
    segments = tuple(
        _segment(line, conditions, by_id)
        for line in root.iterfind("Boundaries/Boundary")
        if text(line, "Type") != "Glazing Cavity"
        and not (text(line, "Type") == "Frame Cavity" and text(line, "NeighborPolygonUUID") in uniform)
    )
    cases = documents[RESULTS].findall("Case") if RESULTS in documents else []
    solved = next((case for case in cases if text(case, "ModelType") == "U-factor"), None)
    used = {text(polygon, "CavityUUID") for polygon in drawn if text(polygon, "MaterialUUID")}
    cavities = [cavity for cavity in root.iterfind("Cavities/Cavity") if text(cavity, "UUID") in used]
    gravity, doubts = _gravity(root)
    heights = Counter(round(h) for cavity in cavities if (h := positive(cavity, "ActualHeight")))
    height = float(heights.most_common(1)[0][0]) if heights and gravity == "z" else None
    if height and len(heights) > 1:
        doubts.append(f"the cavities have different jamb heights, and all were given {height:g} mm")
    return Model(
        title=text(root, "Properties/General/Title"),
        polygons=tuple(polygons),
        segments=segments,
        gravity=gravity,
        jamb_height=height,
        results=tag_results(solved),
        warnings=(
            *_left_out(root, cavities, solved is not None),
            *(doubts if cavities else ()),
            *other_cases(cases, solved),
        ),
    )


def _gravity(root: Element) -> tuple[Gravity, list[str]]:
    """The arrow's direction, unless the type of cross-section disagrees with it on whether this is a jamb."""
    arrow = text(root, "Properties/ModelExposure/GravityOrientation")
    kind = text(root, "Properties/ModelExposure/Exposure/WindowCrossSection")
    drawn, typical = _GRAVITY.get(arrow.casefold().replace(" ", "")), gravity_of(kind)
    if drawn and typical and (drawn == "z") != (typical == "z"):
        return typical, [
            f"the model is a {kind} with gravity '{arrow}'. It was solved as a {kind}; "
            f'for the other, give gravity = "{drawn}" in [cavities].'
        ]
    if gravity := drawn or typical:
        return gravity, []
    return "-y", ["the model has no gravity, so it was taken as -y. Give gravity in [cavities]."]


def _left_out(root: Element, cavities: list[Element], is_solved: bool) -> list[str]:
    warnings = [*unread([root], _KNOWN), *unread(root.iterfind("Polygons/Polygon"), _OF_POLYGON)]
    if any(abs(number(cavity, "Pressure", 101325.0) / 101325 - 1) > 0.01 for cavity in cavities):
        warnings.append("a cavity has a pressure of its own, and was taken at one atmosphere")
    if is_solved and any(number(cavity, "Emissivity1", 1.0) < 0 for cavity in cavities):
        warnings.append(
            "THERM found no emissivity for a cavity's walls (it saved -1), so its stored results may lack "
            "the radiation across that cavity. It is included here, with the materials' emissivities."
        )
    if (engine := text(root, "Properties/CalculationOptions/SimulationEngine")) not in ("Conrad", ""):
        warnings.append(f"the model is set up for the engine {engine}; only its steady heat flow is solved")
    return warnings


def _polygon(polygon: Element, root: Element, library: Mapping[str, Element]) -> Polygon:
    stated = library.get(text(polygon, "MaterialUUID")) if text(polygon, "MaterialUUID") else None
    if stated is None and polygon.find("GlazingSystem") is not None:
        material = _glazing_layer(polygon, root)
    elif stated is None:
        raise FileError(
            f"Polygon {text(polygon, 'ID')} has the material '{text(polygon, 'MaterialName')}', "
            f"which Materials.xml lacks. {RESAVE}"
        )
    elif stated.find("Cavity") is not None:
        material = _cavity(stated, root, text(polygon, "CavityUUID"))
    else:
        material = Material(
            name=text(stated, "Name"),
            conductivity=positive(stated, "Solid/HygroThermal/ThermalConductivityDry"),
            emissivity=positive(stated, _INFRARED + "Emissivity-Front"),
            transmittance=number(stated, _INFRARED + "Transmittance", 0.0),
        )
    points = tuple((number(point, "x"), number(point, "y")) for point in polygon.iterfind("Points/Point"))
    return Polygon(text(polygon, "ID"), material, points)


def _cavity(stated: Element, root: Element, identity: str) -> Material:
    standard = text(stated, "Cavity/CavityStandard")
    own = next((c for c in root.iterfind("Cavities/Cavity") if text(c, "UUID") == identity), None)
    emissivity = None
    if own is not None and text(own, "LocalEmissivities") == "false":
        first, second = (
            positive(own, f"Emissivity{side}") or positive(stated, f"Cavity/EmissivitySide{side}") or 0.9
            for side in (1, 2)
        )
        emissivity = 2 / (1 / first + 1 / second)
    return Material(
        name=text(stated, "Name"),
        kind="cavity",
        emissivity=emissivity,
        cavity_model=standard.removesuffix("Ventilated") or "none",
        is_ventilated=standard.endswith("Ventilated") or text(stated, "Cavity/Ventilated") == "true",
        gas=text(stated, "Cavity/Gas") or "Air",
    )


def _glazing_layer(polygon: Element, root: Element) -> Material:
    is_gap, index = text(polygon, "Type") == "Gap", int(number(polygon, "GlazingSystem/Index"))
    for system in root.iterfind("GlazingSystems/GlazingSystem"):
        layers = system.findall("Gases/Gas" if is_gap else "Layers/Layer")
        if text(system, "Index") == text(polygon, "GlazingSystem/ID") and 0 <= index < len(layers):
            return Material(
                name=f"{text(system, 'Name')}, {'gap' if is_gap else 'layer'} {index + 1}",
                kind="gap" if is_gap else "glass",
                conductivity=positive(layers[index], "Conductivity"),
            )
    raise FileError(
        f"Polygon {text(polygon, 'ID')} is part of a glazing system that the model lacks. {RESAVE}"
    )


def _segment(
    line: Element, conditions: Mapping[str, Element], materials: Mapping[str, Element | None]
) -> Segment:
    is_wall = text(line, "Type") == "Frame Cavity"
    emissivity = positive(line, "ThermalEmissionProperties/Emissivity")
    material = materials.get(text(line, "NeighborPolygonUUID2" if is_wall else "NeighborPolygonUUID"))
    if emissivity is None and material is not None and text(line, "MaterialSide") == "Back":
        emissivity = positive(material, _INFRARED + "Emissivity-Back")
    start, end = ((number(line, f"{at}/x"), number(line, f"{at}/y")) for at in ("StartPoint", "EndPoint"))
    return Segment(
        condition=None if is_wall else _condition(_named(conditions, text(line, "Name"))),
        ends=(start, end),
        tag=text(line, "FluxTag"),
        emissivity=emissivity,
    )


def _named(conditions: Mapping[str, Element], name: str) -> Element:
    """The model may put the names of files before the one that the library has."""
    parts = name.split(":")
    for skipped in range(len(parts)):
        if (stated := conditions.get(":".join(parts[skipped:]))) is not None:
            return stated
    raise FileError(f"a boundary has the condition '{name}', which SteadyStateBC.xml lacks. {RESAVE}")


def _condition(stated: Element) -> Condition:
    name, others = text(stated, "Name"), unknown(stated, (*_LABELS, "Simplified", "Comprehensive"))
    full = stated.find("Comprehensive")
    air = "Simplified/" if full is None else "Comprehensive/Convection/"
    film = number(stated, air + "FilmCoefficient", 0.0)
    temperature = number(stated, air + "Temperature", None if film else 0.0)
    condition = Condition(name=name, temperature=temperature, film=film, unread=others)
    if full is None:
        return condition
    others += unknown(full, ("RelativeHumidity", "Convection", "ConstantFlux", "Radiation"))
    for radiation in full.iterfind("Radiation/*"):
        if radiation.tag not in ("BlackBodyRadiation", "AutomaticEnclosure"):
            others += (radiation.tag,)
            continue
        condition = dataclasses.replace(
            condition,
            radiation="black body" if radiation.tag == "BlackBodyRadiation" else "enclosure",
            radiant_temperature=number(radiation, "Temperature"),
            emissivity=number(radiation, "Emissivity", 1.0),
            view_factor=number(radiation, "ViewFactor", 1.0),
        )
    return dataclasses.replace(condition, flux=number(full, "ConstantFlux/Flux", 0.0), unread=others)
