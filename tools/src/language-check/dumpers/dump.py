"""dump.py SCHEMA CLASS FILE... prints each file as ../dump.ts describes."""
import importlib
import sys

with open("fields.txt") as table:
    FIELDS = {name: fields for name, *fields in map(str.split, table)}
write = sys.stdout.buffer.write


def put(value):
    fields = FIELDS.get(type(value).__qualname__)
    if value is None:
        write(b"-\n")
    elif fields is not None:
        write(b"{%d\n" % len(fields))
        for field in fields:
            guard(lambda: getattr(value, field, None))
    elif isinstance(value, list):
        write(b"[%d\n" % len(value))
        for item in value:
            put(item)
    else:
        data = value if isinstance(value, bytes) else str(getattr(value, "value", value)).encode()
        write(b"v%d\n%b" % (len(data), data))


def guard(read):
    try:
        value = read()
    except Exception:
        write(b"!\n")
    else:
        put(value)


schema, name, *paths = sys.argv[1:]
parser = getattr(importlib.import_module(schema), name)
for path in paths:
    with open(path, "rb") as file:
        guard(lambda: parser.from_bytes(file.read()))
