meta:
  id: cri_afs
  title: CRI AFS archive
  application: CRI Middleware
  file-extension: afs
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  An uncompressed archive. Games address its entries by slot number, so the
  order of slots matters and the names do not: they are optional, and may repeat.

  Entries usually start on multiples of 0x800. The first may be as far out as
  0x80000, some archives align to 4096 or to 2, and padding is not always zero.
seq:
  - id: header
    type: header
    doc: The signature and the number of slots.
  - id: slots
    type: slot
    repeat: expr
    repeat-expr: header.num_slots
    doc: The index.
instances:
  ofs_index_end:
    value: (8 + 8 * header.num_slots).as<s8>
    doc: Where the index ends.
  pointer_after_index:
    pos: ofs_index_end
    type: name_table_pointer
    if: ofs_index_end <= (_io.size - 8).as<s8>
    doc: The first place to look for the name table's offset.
  ofs_first_entry:
    value: 'header.num_slots > 0 ? slots[0].ofs_body.as<s8> : 0.as<s8>'
    doc: Where slot 0 starts. If that slot is empty or out of order, use the lowest offset in the index instead.
  pointer_before_first_entry:
    pos: ofs_first_entry - 8
    type: name_table_pointer
    if: ofs_first_entry >= ofs_index_end + 8 and ofs_first_entry <= _io.size.as<s8>
    doc: The second place to look, in the 8 bytes before the first entry.
  has_pointer_after_index:
    value: >-
      ofs_index_end <= (_io.size - 8).as<s8> ? pointer_after_index.is_in_range : false
    doc: Whether the first place points at a table that would fit.
  has_pointer_before_first_entry:
    value: >-
      ofs_first_entry >= ofs_index_end + 8 and ofs_first_entry <= _io.size.as<s8>
      ? pointer_before_first_entry.is_in_range : false
    doc: Whether the second place points at a table that would fit.
  name_table:
    pos: 'has_pointer_after_index ? pointer_after_index.ofs_table : pointer_before_first_entry.ofs_table'
    type: name_table(header.num_slots)
    if: has_pointer_after_index or has_pointer_before_first_entry
    doc: The names. A pointer may be junk that is in range by chance, so distrust a table that overlaps an entry.
types:
  header:
    doc: The first 8 bytes.
    seq:
      - id: magic
        contents: AFS
        doc: The signature.
      - id: variant
        type: u1
        valid:
          any-of: [0x00, 0x20]
        doc: Ends the signature. It changes nothing else.
      - id: num_slots
        type: u4
        valid:
          max: 262144
        doc: The number of slots, empty ones included. The bound is far above what games hold.
  slot:
    doc: Where one entry is.
    seq:
      - id: ofs_body
        type: u4
        doc: From the start of the archive. 0 marks an empty slot, which is not the same as a file of length 0.
      - id: len_body
        type: u4
        doc: Without padding.
    instances:
      body:
        io: _root._io
        pos: ofs_body
        size: len_body
        if: ofs_body != 0
        doc: The entry, read on first use.
  name_table_pointer:
    doc: Where the name table is. In an archive without one, these bytes are zero or junk.
    seq:
      - id: ofs_table
        type: u4
        doc: From the start of the archive.
      - id: len_table
        type: u4
        doc: Meant to be 48 bytes a slot, but often rounded up or junk. Do not rely on it.
    instances:
      is_in_range:
        value: >-
          ofs_table.as<s8> >= _root.ofs_index_end
          and ofs_table.as<s8> + 48 * _root.header.num_slots.as<s8> <= _root._io.size.as<s8>
        doc: Whether a record for every slot fits there.
  name_table:
    doc: A record for every slot, in slot order. It usually follows the last entry.
    params:
      - id: num_records
        type: u4
        doc: The number of slots.
    seq:
      - id: records
        type: name_record
        repeat: expr
        repeat-expr: num_records
        doc: The records.
  name_record:
    doc: What the packing tool knew of one file.
    seq:
      - id: name
        size: 32
        doc: |
          Ends at the first zero byte, and has none when it is full. It may be
          Shift-JIS, empty, a cut-off path, or the same as others, and junk may
          follow its end.
      - id: year
        type: u2
        doc: The year in which the file was changed. All six fields are often zero.
      - id: month
        type: u2
        doc: From 1.
      - id: day
        type: u2
        doc: From 1.
      - id: hour
        type: u2
        doc: From 0.
      - id: minute
        type: u2
        doc: From 0.
      - id: second
        type: u2
        doc: From 0.
      - id: size_or_private
        type: u4
        doc: The entry's size in some games, and private data in others.
