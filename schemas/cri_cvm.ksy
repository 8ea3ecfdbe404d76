meta:
  id: cri_cvm
  title: CRI CVM (ROFS) volume
  file-extension: cvm
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
doc: |
  An ISO 9660 image behind a header of three sectors. PS2 games keep their files
  in these.
seq:
  - id: magic
    contents: CVMH
    doc: The signature.
  - id: header_size
    size: 24
    doc: The size of the rest of this sector in 8 bytes, and zeros.
  - id: file_size
    type: u8
    doc: The size of the whole file.
  - id: date
    size: 12
    doc: As in ISO 9660, and a version.
  - id: flags
    type: u4
    doc: 0x10 if the descriptors and directories are scrambled.
  - id: maker
    size: 84
    doc: '`ROFS`, the tool that built it, and more versions.'
  - id: image_sector
    type: u4
    doc: Where the image starts; 3 as a rule.
  - id: rest
    size: 1908
    doc: A table that leads to the zone.
  - id: zone_magic
    contents: ZONE
    doc: Starts the second sector.
  - id: zone_size
    type: u8
    doc: The bytes from the end of this field to the end of the file.
  - id: zone_settings
    size: 36
    doc: Sector sizes and places.
  - id: image_size
    type: u8
    doc: The bytes in the image.
