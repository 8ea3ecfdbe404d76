meta:
  id: cri_cpk
  title: CRI CPK archive
  application: CRI Middleware
  file-extension: cpk
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
  imports:
    - cri_utf
doc: |
  An archive of files under paths, ids or both, each of which may be compressed
  with CRILAYLA. It is made of sections, which are @UTF tables. The first, at
  offset 0, has one row and gives the others' places:

  - `TocOffset`: `TOC `, with `DirName`, `FileName`, `FileSize`, `ExtractSize`,
    `FileOffset` and `ID`. Offsets count from the smaller of `TocOffset` and
    `ContentOffset`.
  - `ItocOffset`: `ITOC`, with the tables `DataL` and `DataH` of `ID`, `FileSize`
    and `ExtractSize`. Without a TOC, files lie in the order of their ids from
    `ContentOffset` on, each on a multiple of `Align`.
  - `EtocOffset` and `GtocOffset`: `ETOC` has dates, and `GTOC` groups.

  Parse a `section` at each of those offsets.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/cpk.c
seq:
  - id: header
    type: section
    doc: The section `CPK `, whose table is called `CpkHeader`.
types:
  section:
    doc: A table behind a tag.
    seq:
      - id: prefix
        type: section_prefix
        doc: What it is, and its size.
      - id: table
        size: prefix.len_table
        type: cri_utf
        if: not prefix.is_masked
        doc: The table.
      - id: masked_table
        size: prefix.len_table
        if: prefix.is_masked
        doc: The table, with byte n XORed with the low byte of 0x5f * 0x15^n.
  section_prefix:
    doc: The first 16 bytes of a section.
    seq:
      - id: tag
        type: str
        size: 4
        encoding: ASCII
        doc: The kind of section.
      - id: mask_flag
        type: u4
        doc: 0xff, or 0 if the table is masked.
      - id: len_table
        type: u4
        doc: The size of the table.
      - id: len_table_high
        type: u4
        doc: The upper half of that size, which no table needs.
    instances:
      is_masked:
        value: mask_flag == 0
        doc: Whether the table is said to be masked.
