meta:
  id: cri_utf
  title: CRI @UTF table
  application: CRI Middleware
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
doc: |
  A small database table, on which ACB, CPK and USM are built: a header, column
  definitions, rows, a pool of strings and a pool of data. A data cell often
  holds another table. Offsets in the header count from byte 8.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/util/cri_utf.c
seq:
  - id: header
    type: header
    doc: Where the parts are.
  - id: columns
    type: column
    repeat: expr
    repeat-expr: header.num_columns
    doc: The columns.
instances:
  name:
    pos: 8 + header.ofs_strings + header.ofs_name
    terminator: 0
    doc: The table's name.
  rows:
    pos: 0
    type: row(_index.as<s4>)
    repeat: expr
    repeat-expr: header.num_rows
    doc: The rows.
types:
  header:
    doc: The first 32 bytes.
    seq:
      - id: magic
        contents: '@UTF'
        doc: The signature.
      - id: len_rest
        type: u4
        doc: The bytes that follow this field.
      - id: encoding
        type: u2
        enum: encoding
        doc: The encoding of every string.
      - id: ofs_rows
        type: u2
        valid:
          min: 24
        doc: Where the rows start.
      - id: ofs_strings
        type: u4
        valid:
          min: ofs_rows.as<u4>
          max: len_rest
        doc: Where the strings start.
      - id: ofs_data
        type: u4
        valid:
          min: ofs_strings
          max: len_rest
        doc: Where the data starts.
      - id: ofs_name
        type: u4
        valid:
          max: ofs_data - ofs_strings
        doc: Where the table's name is among the strings.
      - id: num_columns
        type: u2
        valid:
          max: 1024
        doc: The number of columns.
      - id: len_row
        type: u2
        doc: The size of a row.
      - id: num_rows
        type: u4
        valid:
          max: >-
            len_row == 0 or (ofs_strings - ofs_rows.as<u4>) / len_row.as<u4> > 262144
            ? 262144.as<u4> : ((ofs_strings - ofs_rows.as<u4>) / len_row.as<u4>).as<u4>
        doc: The number of rows.
  column:
    doc: A name and a type, and for a constant column its value.
    seq:
      - id: flags
        type: u1
        valid:
          max: (flags & 0xf0) + 0x0c
        doc: The type in the low half. 0x10 means that it has a name, 0x20 a constant, and 0x40 a value in each row.
      - id: ofs_name
        type: u4
        if: flags & 0x10 != 0
        valid:
          max: _root.header.ofs_data - _root.header.ofs_strings
        doc: Where its name is among the strings.
      - id: constant
        type: cell((flags & 0x0f).as<s4>, true)
        if: flags & 0x20 != 0
        doc: Its value in every row.
    instances:
      name:
        pos: 8 + _root.header.ofs_strings + ofs_name.as<u4>
        terminator: 0
        if: flags & 0x10 != 0
        doc: Its name.
      is_in_rows:
        value: flags & 0x60 == 0x40
        doc: Whether rows store it. If it has neither that nor a constant, it is zero.
  row:
    doc: One row.
    params:
      - id: index
        type: s4
        doc: Its number, from 0.
    instances:
      cells:
        pos: 8 + _root.header.ofs_rows.as<s4> + index * _root.header.len_row.as<s4>
        type: cell((_root.columns[_index].flags & 0x0f).as<s4>, _root.columns[_index].is_in_rows)
        repeat: expr
        repeat-expr: _root.header.num_columns
        doc: One for each column. Those of columns that rows do not store are empty.
  cell:
    doc: One value.
    params:
      - id: value_type
        type: s4
        doc: 0 to 7 are unsigned and signed integers of 1, 2, 4 and 8 bytes, 8 and 9 floats, 10 a string, 11 data, 12 a GUID.
      - id: is_stored
        type: bool
        doc: False if there is nothing to read.
    seq:
      - id: as_unsigned
        type:
          switch-on: value_type
          cases:
            0: u1
            2: u2
            _: u4
        if: is_stored and (value_type == 0 or value_type == 2 or value_type == 4)
        doc: An unsigned number of up to 4 bytes.
      - id: as_signed
        type:
          switch-on: value_type
          cases:
            1: s1
            3: s2
            5: s4
            _: s8
        if: is_stored and (value_type == 1 or value_type == 3 or (value_type >= 5 and value_type <= 7))
        doc: A signed number, or any of 8 bytes.
      - id: as_f4
        type: f4
        if: is_stored and value_type == 8
        doc: A float of 4 bytes.
      - id: as_f8
        type: f8
        if: is_stored and value_type == 9
        doc: A float of 8 bytes.
      - id: ofs_text
        type: u4
        if: is_stored and value_type == 10
        valid:
          max: _root.header.ofs_data - _root.header.ofs_strings
        doc: Where a string is among the strings.
      - id: ofs_body
        type: u4
        if: is_stored and value_type == 11
        doc: Where some bytes are among the data.
      - id: len_body
        type: u4
        if: is_stored and value_type == 11
        doc: How many there are.
      - id: guid
        size: 16
        if: is_stored and value_type == 12
        doc: An identifier.
    instances:
      integer:
        value: 'value_type == 0 or value_type == 2 or value_type == 4 ? as_unsigned.as<s8> : as_signed.as<s8>'
        if: is_stored and value_type <= 7
        doc: A whole number of any size.
      real:
        value: 'value_type == 8 ? as_f4.as<f8> : as_f8.as<f8>'
        if: is_stored and (value_type == 8 or value_type == 9)
        doc: A float of either size.
      text:
        pos: 8 + _root.header.ofs_strings + ofs_text.as<u4>
        terminator: 0
        if: is_stored and value_type == 10
        doc: The string, in the table's encoding.
      body:
        pos: 8 + _root.header.ofs_data + ofs_body.as<u4>
        size: len_body.as<u4>
        if: is_stored and value_type == 11
        doc: The bytes.
enums:
  encoding:
    0: shift_jis
    1: utf_8
