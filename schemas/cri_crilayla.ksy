meta:
  id: cri_crilayla
  title: CRI CRILAYLA compressed file
  application: CRI Middleware
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  The compression of CPK entries, which games also keep as loose files. It is
  LZ77 that runs backwards: `packed` is read from its last byte to its first,
  high bit first, and fills the output from its end down to byte 256.

  - A 0 bit is followed by a byte.
  - A 1 bit is followed by 13 bits, and copies from 3 more than that further on.
    The length is 3 plus fields of 2, 3, 5, 8, 8 and so on bits, which go on for
    as long as one is all ones. A copy may overlap what it writes.
seq:
  - id: header
    type: stream_header
    doc: The sizes.
  - id: packed
    size: header.len_packed
    doc: All of the original but its first 256 bytes.
  - id: plain_start
    size: 256
    doc: The original's first bytes, as they are.
types:
  stream_header:
    doc: The first 16 bytes.
    seq:
      - id: magic
        size: 8
        doc: '`CRILAYLA`, or in old archives eight zeros.'
      - id: unpacked_size
        type: u4
        doc: The original's size, less 256.
      - id: len_packed
        type: u4
        doc: The size of the packed bytes.
