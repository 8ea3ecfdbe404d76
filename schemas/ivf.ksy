meta:
  id: ivf
  title: IVF video file
  file-extension: ivf
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  The plainest wrapper for VP9, which has no start codes to find its pictures
  by. A USM keeps these headers in its chunks.
doc-ref: https://wiki.multimedia.cx/index.php/Duck_IVF
seq:
  - id: head
    type: header
    doc: The codec, the picture's size and the unit of time.
  - id: unused
    size: head.len_header - 32
    doc: Nothing in any known file.
  - id: frames
    type: frame
    repeat: eos
    doc: The pictures, in decoding order.
types:
  header:
    doc: The first 32 bytes.
    seq:
      - id: magic
        contents: DKIF
        doc: The signature.
      - id: version
        type: u2
        doc: Always 0.
      - id: len_header
        type: u2
        valid:
          min: 32
        doc: Where the first frame starts.
      - id: codec
        type: str
        size: 4
        encoding: ASCII
        doc: '`VP90` for VP9.'
      - id: width
        type: u2
        doc: In pixels.
      - id: height
        type: u2
        doc: In pixels.
      - id: ticks_per_second
        type: u4
        doc: With the next field, the unit of the frames' times.
      - id: ticks_per_unit
        type: u4
        doc: The ticks in one unit of a frame's time.
      - id: length
        type: u4
        doc: A count of frames or of units, as the writer pleases.
      - id: reserved
        size: 4
        doc: Unused.
  frame:
    doc: One picture.
    seq:
      - id: head
        type: frame_header
        doc: Its size and time.
      - id: body
        size: head.len_body
        doc: The picture, with any that are decoded for it and not shown.
  frame_header:
    doc: The 12 bytes in front of a picture.
    seq:
      - id: len_body
        type: u4
        doc: The picture's size.
      - id: time
        type: u4
        doc: When it is shown, in the header's units.
      - id: time_high
        type: u4
        doc: The upper half of that time.
