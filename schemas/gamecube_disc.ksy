meta:
  id: gamecube_disc
  title: GameCube disc
  file-extension: gcm
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
doc: |
  A GameCube disc has no ISO 9660. Its header points to the program and to one
  table of all files, which lie at any multiple of 4 bytes. What is between them
  is noise.
doc-ref: https://www.gc-forever.com/yagcd/chap13.html
seq:
  - id: game_code
    size: 6
    doc: Its letters and the maker's.
  - id: settings
    size: 22
    doc: The disc's number and version, and its audio streaming.
  - id: magic
    contents: [0xc2, 0x33, 0x9f, 0x3d]
    doc: The signature.
  - id: title
    size: 992
    doc: Ended by a zero.
  - id: debugging
    size: 32
    doc: For development kits.
  - id: program_offset
    type: u4
    doc: Where the DOL starts.
  - id: table_offset
    type: u4
    doc: Where the table of files does.
  - id: table_size
    type: u4
    doc: Its bytes, names included.
types:
  table_entry:
    doc: The first is the root, whose `size` is their count. Their names follow the last, in Shift-JIS.
    seq:
      - id: is_directory
        type: u1
        doc: 1 or 0.
      - id: name_high
        type: u1
        doc: With the next, where its name is among the names.
      - id: name_low
        type: u2
        doc: The lower bits of that.
      - id: offset
        type: u4
        doc: A file's place on the disc, or a directory's parent.
      - id: size
        type: u4
        doc: A file's bytes, or the number of the entry after a directory's last.
  program_header:
    doc: The start of the DOL, which is as long as its sections reach.
    seq:
      - id: offsets
        type: u4
        repeat: expr
        repeat-expr: 18
        doc: From the start of this header.
      - id: addresses
        size: 72
        doc: Where each is loaded.
      - id: sizes
        type: u4
        repeat: expr
        repeat-expr: 18
        doc: In bytes.
  loader_header:
    doc: At 0x2440, in front of the code that loads the program.
    seq:
      - id: date
        size: 16
        doc: As text.
      - id: entry_point
        type: u4
        doc: Where it starts to run.
      - id: code_size
        type: u4
        doc: Its bytes.
      - id: trailer_size
        type: u4
        doc: Those of what follows it.
      - id: padding
        size: 4
        doc: Zeros.
