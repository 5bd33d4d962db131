"""Prints what the output of a release offers and that of a later one lacks, and exits 1 on any.

Usage: compare.py OLD_FOLDER NEW_FOLDER

Files, keys, names and choices may be added, columns only at the end, and ranges may widen. Figures
are not compared, since a wrong one may be corrected.
"""

import csv
import json
import sys
import xml.etree.ElementTree as tree
from pathlib import Path


def read_table(path):
    with path.open(newline="", encoding="utf-8") as file:
        reader = csv.DictReader(file)
        return reader.fieldnames or [], list(reader)


def json_keys(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"key {path}.{key}"
            yield from json_keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from json_keys(inner, f"{path}[]")


def schema_names(value):
    """Keys and choices, however the schema arranges them."""
    if isinstance(value, dict):
        yield from (f"key {key}" for key in value.get("properties", {}))
        yield from (f"choice {choice}" for choice in value.get("enum", []))
        value = list(value.values())
    if isinstance(value, list):
        for inner in value:
            yield from schema_names(inner)


def xml_names(element, path=""):
    path = f"{path}/{element.tag}"
    yield f"element {path}"
    yield from (f"attribute {path}@{name}" for name in element.attrib)
    for inner in element:
        yield from xml_names(inner, path)


def bounds(parameter):
    """None unless the range is of numbers."""
    try:
        low, high = parameter["range"].lstrip("'").split(" to ")
        return float(low), float(high)
    except ValueError:
        return None


def table_names(path):
    columns, rows = read_table(path)
    yield from (f"column {place + 1}, {name}" for place, name in enumerate(columns))
    if path.parent.name == "parameters":
        for row in rows:
            yield f"parameter {row['parameter']} in '{row['unit']}'"
            if not bounds(row):
                choices = row["range"].replace(" or ", ", ").split(", ")
                yield from (f"choice {row['parameter']}={choice}" for choice in choices)
    elif path.name.startswith("list"):
        yield from (f"name {row['name']} in '{row.get('unit', '')}'" for row in rows)


def offers(path):
    if ".csv" in path.suffixes:
        return set(table_names(path))
    if path.suffix == ".xml":
        return set(xml_names(tree.parse(path).getroot()))
    value = json.loads(path.read_text(encoding="utf-8"))
    if path.name.endswith(".schema.json"):
        return set(schema_names(value))
    if path.name.startswith("claims-"):
        return {f"claim {claim['id']}" for claim in value["claims"]}
    # What a built-in or generated scene holds may change; the stored ones must still be read.
    is_input = path.parent.name.startswith(("built-in", "scenes-"))
    return set() if is_input else set(json_keys(value))


def narrowed_ranges(old, new):
    ranges = {row["parameter"]: bounds(row) for row in read_table(new)[1]}
    for row in read_table(old)[1]:
        was, now = bounds(row), ranges.get(row["parameter"])
        if was and not (now and now[0] <= was[0] and was[1] <= now[1]):
            yield f"range of {row['parameter']}, {was[0]} to {was[1]}"


def losses(old, new):
    if not new.exists():
        return ["file"]
    narrowed = narrowed_ranges(old, new) if old.parent.name == "parameters" else []
    return [*sorted(offers(old) - offers(new)), *narrowed]


def main():
    old, new = map(Path, sys.argv[1:])
    names = sorted(path.relative_to(old) for path in old.rglob("*") if path.is_file())
    lost = [f"{name}: lost {what}" for name in names for what in losses(old / name, new / name)]
    sys.exit("\n".join(lost) or (None if names else f"{old} holds no file"))


main()
