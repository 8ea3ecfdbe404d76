meta:
  id: iso_volume
  title: ISO 9660 volume
  file-extension: iso
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  The file system of CDs and of most game DVDs. It counts in sectors of 2,048
  bytes. Descriptors start at sector 16, and each may have a directory tree of
  its own for the same files: Joliet's has long names in UTF-16.
doc-ref: https://ecma-international.org/publications-and-standards/standards/ecma-119/
seq:
  - id: system_area
    size: 32768
    doc: A console's boot data, or zeros.
  - id: descriptors
    type: descriptor
    size: 2048
    repeat: until
    repeat-until: _.kind == 255
    doc: A sector each.
types:
  descriptor:
    doc: A volume descriptor.
    seq:
      - id: kind
        type: u1
        doc: 0 for a boot record, 1 for the primary volume, 2 for a supplementary one such as Joliet, and 255 for the end.
      - id: magic
        contents: CD001
        doc: The signature.
      - id: version
        type: u1
        doc: 1, or 2 for an enhanced volume.
      - id: body
        type: volume
        if: kind == 1 or kind == 2
        doc: Its size and its tree.
  volume:
    doc: What a primary or a supplementary descriptor says, from byte 7 on.
    seq:
      - id: flags
        type: u1
        doc: Seldom used.
      - id: system_name
        size: 32
        doc: The system that can boot it.
      - id: label
        size: 32
        doc: The disc's name.
      - id: unused
        size: 8
        doc: Zeros.
      - id: sector_count
        type: u4
        doc: The size of the volume.
      - id: sector_count_be
        type: u4be
        doc: The same, big-endian.
      - id: escapes
        size: 32
        doc: '`%/@`, `%/C` or `%/E` for Joliet.'
      - id: set_place
        size: 8
        doc: How many discs the set has, and which this is.
      - id: sector_size
        type: u2
        doc: 2048 on every known disc.
      - id: sector_size_be
        type: u2be
        doc: The same, big-endian.
      - id: path_table_size
        type: u4
        doc: The bytes in a list of all directories.
      - id: path_table_size_be
        type: u4be
        doc: The same, big-endian.
      - id: path_table
        type: u4
        doc: That list's sector.
      - id: spare_path_table
        type: u4
        doc: That of a copy, or 0.
      - id: path_table_be
        type: u4be
        doc: That of the big-endian list.
      - id: spare_path_table_be
        type: u4be
        doc: That of its copy, or 0.
      - id: root_directory
        type: directory_record
        size: 34
        doc: The root directory.
  directory_record:
    doc: A file or a directory. Records never cross a sector's end, so a size of 0 means that the next sector follows. The first two of a directory are itself and its parent.
    seq:
      - id: record_size
        type: u1
        doc: The bytes from here to the next record.
      - id: attribute_sectors
        type: u1
        doc: The sectors of attributes in front of the data.
      - id: sector
        type: u4
        doc: Where it starts, counted from the start of the disc.
      - id: sector_be
        type: u4be
        doc: The same, big-endian.
      - id: data_size
        type: u4
        doc: Its bytes.
      - id: data_size_be
        type: u4be
        doc: The same, big-endian.
      - id: date
        size: 7
        doc: Years since 1900, month, day, hour, minute, second, and quarter hours from UTC.
      - id: flags
        type: u1
        doc: 2 for a directory, 4 for an associated file, and 0x80 if the file goes on in the next record.
      - id: unit_size
        type: u1
        doc: For an interleaved file, the sectors that it has in a row.
      - id: gap_size
        type: u1
        doc: The sectors between those.
      - id: volume_number
        size: 4
        doc: Its disc in the set.
      - id: len_name
        type: u1
        doc: The bytes in the name.
      - id: name
        size: len_name
        doc: A file's ends in `;1`.
      - id: padding
        size: 1 - len_name % 2
        doc: To an even offset.
      - id: system_use
        size-eos: true
        doc: Rock Ridge fields, or for CD-XA four zeros, 16 bits of attributes and `XA`.
