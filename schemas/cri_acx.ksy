meta:
  id: cri_acx
  title: CRI ACX sound archive
  application: CRI Middleware
  file-extension: acx
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
doc: |
  Short ADX files without names, for a game to keep in memory. There is no
  signature.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/acx.c
seq:
  - id: header
    type: archive_header
    doc: The number of entries.
  - id: entries
    type: entry
    repeat: expr
    repeat-expr: header.num_entries
    doc: Where they are.
types:
  archive_header:
    doc: The first 8 bytes.
    seq:
      - id: zero
        contents: [0, 0, 0, 0]
        doc: Always zero.
      - id: num_entries
        type: u4
        valid:
          max: 262144
        doc: The number of entries.
  entry:
    doc: The place of one file.
    seq:
      - id: ofs_body
        type: u4
        doc: Where it starts.
      - id: len_body
        type: u4
        doc: Its size.
    instances:
      body:
        pos: ofs_body
        size: len_body
        doc: The file.
