meta:
  id: westwood_mix
  title: Westwood MIX archive
  application: Westwood Studios games
  file-extension: mix
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  An uncompressed archive whose entries go by a hash of their name. Command &
  Conquer's form starts with the index. Red Alert's starts with flags, and its
  index may be encrypted with Blowfish.

  Some tools add an entry, `local mix database.dat`, that lists the names.
doc-ref: https://github.com/OpenRA/OpenRA/blob/bleed/OpenRA.Mods.Cnc/FileSystem/MixFile.cs
seq:
  - id: prefix
    type: prefix
    if: has_flags
    doc: Only in Red Alert's form.
instances:
  first_word:
    pos: 0
    type: u2
    doc: The number of entries in the old form, and 0 in Red Alert's.
  has_flags:
    value: first_word == 0
    doc: Whether the file has Red Alert's form.
  ofs_index:
    value: 'has_flags ? (prefix.is_encrypted ? 84 : 4) : 0'
    doc: Where the index starts. An encrypted one is padded to a multiple of 8 bytes, and the bodies follow it.
  index:
    pos: ofs_index
    type: index
    if: ofs_index != 84
    doc: The entries, unless they are encrypted.
types:
  prefix:
    doc: The flags, and the key of an encrypted index.
    seq:
      - id: zero
        type: u2
        doc: Tells this form from the old one.
      - id: flags
        type: u2
        valid:
          max: 3
        doc: 1 if the SHA-1 of the bodies follows them, plus 2 if the index is encrypted.
      - id: key_source
        size: 80
        if: is_encrypted
        doc: |
          Two little-endian numbers of 40 bytes. Westwood's public RSA key turns
          each into 39 bytes, and the first 56 of those are the Blowfish key.
    instances:
      has_checksum:
        value: flags & 1 != 0
        doc: Whether 20 bytes of SHA-1 end the file.
      is_encrypted:
        value: flags & 2 != 0
        doc: Whether the index is encrypted, in ECB mode.
  index_header:
    doc: The first 6 bytes of the index.
    seq:
      - id: num_entries
        type: u2
        doc: The number of entries.
      - id: len_bodies
        type: u4
        doc: The size of all that follows the index, but for the checksum.
  index:
    doc: Where the entries are.
    seq:
      - id: header
        type: index_header
        doc: The totals.
      - id: entries
        type: entry
        repeat: expr
        repeat-expr: header.num_entries
        doc: Games search it by halves, so it is sorted by id as a signed number.
  entry:
    doc: Where one entry is.
    seq:
      - id: id
        type: u4
        doc: |
          A hash of the upper-case name. Up to Red Alert it is the sum of the
          name's little-endian words, rotated left by one bit before each is
          added. Later games use a CRC-32 of the padded name.
      - id: ofs_body
        type: u4
        doc: From the end of the index.
      - id: len_body
        type: u4
        doc: The entry's size.
  name_database:
    doc: The body of `local mix database.dat`.
    seq:
      - id: magic
        contents: XCC by Olaf van der Spek
        doc: The signature of the tool that introduced it.
      - id: header
        size: 24
        doc: The rest of the signature, and the size, type, version and game.
      - id: num_names
        type: u4
        valid:
          max: (_io.size - _io.pos).as<u4>
        doc: The number of names.
      - id: names
        terminator: 0
        repeat: expr
        repeat-expr: num_names
        doc: In no particular order. Hash each to find its entry.
