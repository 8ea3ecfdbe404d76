# dump SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
from os import commandLineParams
from strformat import fmt

proc putCount(mark: char, count: int) = stdout.write(mark, count, '\n')

proc putAbsent() = stdout.write("-\n")

proc put(text: string) =
  putCount('v', text.len)
  stdout.write(text)

proc put(number: SomeInteger | bool) = put($number)

proc put(number: SomeFloat) = put(fmt"{float64(number):.17g}")

proc put[Enum: enum](member: Enum) = put(ord(member))

proc put[Item](items: seq[Item]) =
  mixin put
  when Item is byte:
    putCount('v', items.len)
    discard stdout.writeBytes(items, 0, items.len)
  else:
    putCount('[', items.len)
    for item in items: put(item)

template guard(action: untyped) =
  try: action
  except CatchableError, Defect: stdout.write("!\n")

include glue

let args = commandLineParams()
for path in args[2 .. ^1]: guard(putFile(args[0], path))
