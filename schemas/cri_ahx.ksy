meta:
  id: cri_ahx
  title: CRI AHX voice
  application: CRI Middleware
  file-extension: ahx
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
  bit-endian: be
  imports:
    - cri_adx
doc: |
  Mono MPEG-2 Layer II audio behind an ADX header. Every frame carries the same
  four header bytes whatever the true rate, and is cut off at the byte where its
  last sample ends. Filled with zeros to 0x414 bytes, it is a standard frame.

  A frame's length follows from its allocations and selections; searching for the
  next header is not enough, since those bytes can occur in data. The file ends
  with `80 01 00 0C`, `AHXE(c)CRI` and two zero bytes, at times after one more zero.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/ahx.c
seq:
  - id: header
    type: cri_adx
    doc: With encoding 0x11 (0x10 on the Dreamcast), one channel, version 6, and cipher 0 or 8.
instances:
  first_frame:
    pos: header.ofs_audio
    type: frame_start
    doc: The start of the first frame.
types:
  frame_start:
    doc: |
      The 22 bytes that settle a frame's length. Scale factors of 6 bits follow
      the selections, and then 12 rounds of 3 samples for each band in use. The
      shortest frame has only 14 bytes, so this may read into the next.
    seq:
      - id: mpeg_header
        contents: [0xff, 0xf5, 0xe0, 0xc0]
        doc: Says 22,050 Hz, 160 kbit/s, mono and no CRC.
      - id: low_allocations
        type: b4
        repeat: expr
        repeat-expr: 4
        doc: For bands 0 to 3, how finely each is quantised. 0 leaves a band out.
      - id: middle_allocations
        type: b3
        repeat: expr
        repeat-expr: 7
        doc: For bands 4 to 10.
      - id: high_allocations
        type: b2
        repeat: expr
        repeat-expr: 19
        doc: For bands 11 to 29.
      - id: selections
        type: b2
        repeat: expr
        repeat-expr: 30
        doc: |
          One for each band in use, so only that many of these count. 0 means
          three scale factors, 2 means one, and 1 and 3 mean two.

          Under cipher 8, band 0's selection picks a part of the key: 1 the
          start, 2 the multiplier, 3 the increment and 0 none. Band b's is XORed
          with bits 2b - 2 and 2b - 1 of that part.
