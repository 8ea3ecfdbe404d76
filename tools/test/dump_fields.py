"""Prints every field and instance of each file as a line of JSON: dump_fields.py MODULE FILE..."""
import enum
import importlib
import json
import sys
import zlib

from kaitaistruct import KaitaiStruct


def dump(value):
    if isinstance(value, KaitaiStruct):
        instances = [name for name, member in vars(type(value)).items() if isinstance(member, property)]
        names = [name for name in vars(value) if not name.startswith("_")] + instances
        fields = {name.replace("_", ""): dump_field(value, name) for name in names}
        return {name: field for name, field in fields.items() if field is not None}
    if isinstance(value, list):
        return [dump(item) for item in value]
    if isinstance(value, bytes):
        return f"{len(value)} bytes, CRC {zlib.crc32(value)}"
    return value.value if isinstance(value, enum.Enum) else value


def dump_field(struct, name):
    try:
        value = getattr(struct, name)
    except Exception:
        return "unreadable"
    return dump(value)


module, *paths = sys.argv[1:]
parser = getattr(importlib.import_module(module), module.title().replace("_", ""))
for path in paths:
    try:
        parsed = parser.from_file(path)
    except Exception:
        print(json.dumps("unreadable"))
        continue
    with parsed:
        print(json.dumps(dump(parsed)))
