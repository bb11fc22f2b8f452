"""The materials table and the boundaries table, as the model's materials and boundaries."""

import math
import typing
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from frameflow.errors import located
from frameflow.loading.spreadsheet.columns import Record
from frameflow.model.boundaries import Boundary, built_in_boundary
from frameflow.model.materials import CAVITY_KINDS, Kind, Material, find_material
from frameflow.names import fold

_STILL_AIR = (0.024, 0.0265)  # W/(m K); in a cavity's row, such a λ describes the gas and not the cavity


@dataclass(frozen=True)
class MaterialRow:
    name: str
    material: Material
    source: float  # W per m² of the heated layer's face
    is_frozen_cavity: bool


@dataclass(frozen=True)
class BoundaryRow:
    name: str
    room: str
    boundary: Boundary


def name_in(record: Record) -> str:
    """The row's name. A built-in name that was saved in the Central European code page is restored."""
    name = record.name()
    with suppress(UnicodeError):
        restored = name.encode("cp1252").decode("cp1250")
        if restored != name and find_material(restored, {}) and not find_material(name, {}):
            return restored
    return name


def material_rows(records: Sequence[Record]) -> list[MaterialRow]:
    rows: dict[str, MaterialRow] = {}
    for record in records:
        row = _material_row(record)
        first = rows.setdefault(fold(row.name), row)
        if (first.material, first.source) != (row.material, row.source):
            raise record.cells["name"].error("is listed twice, with different values. Remove one row.")
    return list(rows.values())


def _material_row(record: Record) -> MaterialRow:
    name = name_in(record)
    values: dict[str, Any] = {key: record.optional(key) for key in ("conductivity", "emissivity")}
    values |= {key: record.optional(key) or None for key in ("density", "heat_capacity")}  # 0: not known
    is_tight = fold(record.text("vapour_resistance")) in ("inf", "∞", "infinity")
    values["vapour_resistance"] = math.inf if is_tight else record.optional("vapour_resistance") or None
    _check_each(record, values, Material)
    built_in = find_material(name, {})
    kind = _kind(record) or (built_in.kind if built_in and built_in.is_cavity else None)
    conductivity, is_frozen = values["conductivity"], False
    if conductivity is None and built_in is None and kind not in CAVITY_KINDS:
        raise record.cells["conductivity"].error(f"gives no conductivity for '{name}'. Type one in W/(m K).")
    if kind in CAVITY_KINDS and conductivity is not None:
        is_frozen = not _STILL_AIR[0] <= conductivity <= _STILL_AIR[1]
        kind, values["conductivity"] = ("gas", conductivity) if is_frozen else (kind, None)
    return MaterialRow(name, Material(kind=kind, **values), record.optional("source") or 0.0, is_frozen)


def _kind(record: Record) -> Kind | None:
    kinds: dict[str, Kind] = {fold(kind): kind for kind in typing.get_args(Kind)}
    if record.text("kind") and fold(record.text("kind")) not in kinds:
        raise record.cells["kind"].error(f"is not a kind. Use one of: {', '.join(kinds.values())}.")
    return kinds.get(fold(record.text("kind")))


def _check_each(record: Record, values: dict[str, Any], kind: Callable[..., object]) -> None:
    """Let the model refuse one value at a time, so that the error can name the cell."""
    for key, value in values.items():
        if value is not None:
            with located(record.cells["h" if key == "resistance" else key].address):
                kind(**{key: value})


def boundary_rows(records: Sequence[Record]) -> list[BoundaryRow]:
    rows: dict[tuple[str, str], BoundaryRow] = {}
    for record in records:
        row = BoundaryRow(record.name(), record.text("room"), _boundary(record))
        if rows.setdefault((fold(row.name), fold(row.room)), row).boundary != row.boundary:
            raise record.cells["name"].error("is listed twice, with different values. Remove one row.")
    return list(rows.values())


def _boundary(record: Record) -> Boundary:
    is_named_adiabatic = built_in_boundary(record.name()) == "adiabatic"
    h = -1 if is_named_adiabatic and not record.text("h") else record.number("h")
    if h in (-1, 0):
        return Boundary(resistance=math.inf)
    if h < 0:
        raise record.cells["h"].error("is below 0. Give h in W/(m²K), or -1 for an adiabatic boundary.")
    values: dict[str, Any] = {
        "temperature": record.number("temperature"),
        "resistance": 1 / h if h < 1e9 else 0.0,
        "relative_humidity": record.optional("relative_humidity"),
    }
    _check_each(record, values, Boundary)
    if 0 < (values["relative_humidity"] or 0) < 1 and "%" not in record.text("relative_humidity"):
        raise record.cells["relative_humidity"].error("can be a fraction or a percentage. Type 60 for 60 %.")
    return Boundary(**values)
