meta:
  id: cd_sector
  title: Raw CD sector
  file-extension: bin
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  The 2,352 bytes that a drive reads for one sector of a data track. Audio
  tracks have no such structure.
doc-ref: https://ecma-international.org/publications-and-standards/standards/ecma-130/
seq:
  - id: sync
    contents: [0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0]
    doc: Starts every data sector.
  - id: minute
    type: u1
    doc: In BCD, as are the next two. The time is the sector's number plus 150, at 75 a second.
  - id: second
    type: u1
    doc: 0 to 59.
  - id: frame
    type: u1
    doc: 0 to 74.
  - id: mode
    type: u1
    doc: 1, or 2 for CD-XA.
  - id: subheader
    size: 8
    if: mode == 2
    doc: File, channel, submode and coding, twice. Submode 0x20 is form 2, whose 2,324 bytes of data have no correction.
  - id: data
    size: 2048
    doc: The sector's content.
  - id: check
    type: u4
    doc: A CRC of all before it, in mode 2 from the subheader on.
  - id: reserved
    size: 8
    if: mode != 2
    doc: Zeros.
  - id: p_parity
    size: 172
    doc: Reed-Solomon parity down the columns.
  - id: q_parity
    size: 104
    doc: The same along the diagonals.
