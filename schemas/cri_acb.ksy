meta:
  id: cri_acb
  title: CRI ACB cue bank
  application: CRI Middleware
  file-extension: acb
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
  imports:
    - cri_utf
doc: |
  The cues that a game plays by name, and what each is made of. It is an @UTF
  table of one row, whose data cells hold further tables:

  - `CueNameTable` gives `CueName` and `CueIndex`.
  - `CueTable` gives `ReferenceType` and `ReferenceIndex`, as in `reference`.
  - `SynthTable` gives `ReferenceItems`, a `reference_list`.
  - `SequenceTable`, `BlockTable` and `BlockSequenceTable` give `NumTracks` and
    `TrackIndex`, an `index_list`. The last also has `NumBlocks` and `BlockIndex`.
  - `TrackTable` gives `EventIndex`, a row of `TrackEventTable` (in older banks
    `CommandTable`) whose `Command` is a `command_list`.
  - `WaveformTable` gives `MemoryAwbId` and `StreamAwbId` (in older banks `Id`),
    `StreamAwbPortNo`, `Streaming` and `EncodeType`.
  - `AwbFile` is the AWB of the waveforms that are kept in memory, and
    `StreamAwbHash` names the AWB files of the streamed ones.

  Cues and waveforms are many to many. The types below describe the cells that
  are not tables.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/acb.c
seq:
  - id: table
    type: cri_utf
    doc: The table called `Header`.
types:
  reference_list:
    doc: What a synth plays.
    seq:
      - id: references
        type: reference
        repeat: expr
        repeat-expr: _io.size / 4
        doc: The items.
  reference:
    doc: A row of another table.
    seq:
      - id: kind_code
        type: u2
        doc: The table. Other values lead to other banks or to nothing.
      - id: index
        type: u2
        doc: The row.
    instances:
      kind:
        value: kind_code
        enum: reference_kind
        doc: The name of `kind_code`, if it has one.
  index_list:
    doc: Rows of one table.
    seq:
      - id: indexes
        type: u2
        repeat: expr
        repeat-expr: _io.size / 2
        doc: The rows. Padding may follow those that are counted.
  command_list:
    doc: What a track does.
    seq:
      - id: commands
        type: command
        repeat: until
        repeat-until: _io.size - _io.pos < 3
        if: _io.size >= 3
        doc: The commands, in order.
  command:
    doc: One of about 160 actions, most of which set a parameter.
    seq:
      - id: code
        type: u2
        doc: 2000 and 2003 start a sound, and 0 ends the list.
      - id: len_operands
        type: u1
        doc: The bytes that follow.
      - id: target
        type: reference
        if: starts_sound
        doc: What to start.
      - id: operands
        size: 'len_operands.as<s4> - (starts_sound ? 4 : 0).as<s4>'
        doc: The rest.
    instances:
      starts_sound:
        value: (code == 2000 or code == 2003) and len_operands >= 4
        doc: Whether it leads to a waveform.
enums:
  reference_kind:
    1: waveform
    2: synth
    3: sequence
    8: block_sequence
  streaming:
    0: memory
    1: stream
    2:
      id: prefetch
      doc: Streamed, with a cut-off head in memory so that it can start at once.
  encode_type:
    0: adx
    2: hca
    6:
      id: hca_mx
      doc: HCA that the player mixes before its transform. The file is the same.
