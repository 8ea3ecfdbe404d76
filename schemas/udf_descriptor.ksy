meta:
  id: udf_descriptor
  title: UDF descriptor
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  A DVD has a UDF tree beside its ISO 9660 one, for the same files. These are the
  descriptors that lead from sector 256 to a file's size and place, as far as
  UDF 1.02 has them.
doc-ref: https://ecma-international.org/publications-and-standards/standards/ecma-167/
seq:
  - id: kind
    type: u2
    doc: What follows.
  - id: version
    type: u2
    doc: 2 or 3.
  - id: checksum
    type: u1
    doc: The sum of the other bytes of these first 16.
  - id: reserved
    type: u1
    doc: Zero.
  - id: serial
    type: u2
    doc: The same throughout a volume.
  - id: crc
    type: u2
    doc: CRC-16/XMODEM of what follows the first 16 bytes.
  - id: crc_size
    type: u2
    doc: How many bytes that covers.
  - id: own_sector
    type: u4
    doc: Where this is, inside a partition from the start of that.
  - id: as_anchor
    type: anchor
    if: kind == 2
    doc: At sector 256, and again at the last.
  - id: as_partition
    type: partition
    if: kind == 5
    doc: Where files may lie.
  - id: as_volume
    type: logical_volume
    if: kind == 6
    doc: Leads to the file set.
  - id: as_integrity
    type: integrity
    if: kind == 9
    doc: Repeats the partition's size.
  - id: as_file_set
    type: file_set
    if: kind == 256
    doc: Leads to the root.
  - id: as_name
    type: file_name
    if: kind == 257
    doc: One item of a directory.
  - id: as_file
    type: file_entry
    if: kind == 261
    doc: A file or a directory.
types:
  stretch:
    doc: Some sectors in a row.
    seq:
      - id: size
        type: u4
        doc: In bytes.
      - id: sector
        type: u4
        doc: The first.
  anchor:
    doc: Points to two copies of the volume descriptors.
    seq:
      - id: primary
        type: stretch
        doc: The first copy.
      - id: spare
        type: stretch
        doc: The second.
  partition:
    doc: The sectors that files and directories count from.
    seq:
      - id: other
        size: 172
        doc: Its number and its kind.
      - id: start
        type: u4
        doc: Its first sector.
      - id: sector_count
        type: u4
        doc: Its size.
  logical_volume:
    doc: The volume.
    seq:
      - id: other
        size: 232
        doc: Its name and its block size.
      - id: top
        type: stretch
        doc: The file set, in the partition.
      - id: more
        size: 12
        doc: The rest of that address, and the size of the maps.
      - id: partition_count
        type: u4
        doc: 1 on a pressed DVD.
      - id: writer
        size: 160
        doc: The program that made it.
      - id: integrity_place
        type: stretch
        doc: The integrity descriptor.
  integrity:
    doc: For a volume of one partition.
    seq:
      - id: other
        size: 68
        doc: A date, counts and the free space.
      - id: sector_count
        type: u4
        doc: The partition's size.
  file_set:
    doc: The top of the tree.
    seq:
      - id: other
        size: 384
        doc: Names and character sets.
      - id: root_directory
        type: stretch
        doc: The root's file entry.
  file_name:
    doc: It is padded to a multiple of 4 bytes.
    seq:
      - id: file_version
        type: u2
        doc: Always 1.
      - id: flags
        type: u1
        doc: 2 for a directory, 4 if deleted, and 8 for the parent.
      - id: len_name
        type: u1
        doc: The bytes in the name.
      - id: entry
        type: stretch
        doc: Its file entry.
      - id: more
        size: 8
        doc: The rest of that address.
      - id: len_private
        type: u2
        doc: The size of the next field.
      - id: private_data
        size: len_private
        doc: The writer's own.
      - id: name
        size: len_name
        doc: 8 and then Latin-1, or 16 and then big-endian UTF-16.
  file_entry:
    doc: A file's size and place.
    seq:
      - id: other
        size: 18
        doc: Its kind.
      - id: flags
        type: u2
        doc: The low 3 bits are 0 if `extents` has 8 bytes for each.
      - id: owners
        size: 20
        doc: Its permissions and links.
      - id: size
        type: u4
        doc: In bytes.
      - id: size_high
        type: u4
        doc: The upper half of that.
      - id: sector_count
        type: u4
        doc: The sectors that it takes.
      - id: more
        size: 100
        doc: The upper half of that, dates and ids.
      - id: len_attributes
        type: u4
        doc: The size of the extended attributes.
      - id: len_extents
        type: u4
        doc: The size of the extents.
      - id: attributes
        size: len_attributes
        doc: Extended attributes.
      - id: extents
        size: len_extents
        doc: A size of under 1 GiB and a sector for each piece.
