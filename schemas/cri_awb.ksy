meta:
  id: cri_awb
  title: CRI AWB wave bank (AFS2)
  application: CRI Middleware
  file-extension: awb
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  Waveforms, usually HCA or ADX, under numeric ids and without names. It is a
  file of its own for streamed sounds, and is embedded in the ACB for the rest.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/awb.c
seq:
  - id: header
    type: header
    doc: The sizes of what follows.
  - id: ids
    type:
      switch-on: header.len_id
      cases:
        2: u2
        _: u4
    repeat: expr
    repeat-expr: header.num_waveforms
    doc: What the ACB calls each waveform.
  - id: offsets
    type:
      switch-on: header.len_offset
      cases:
        2: u2
        4: u4
        _: u8
    repeat: expr
    repeat-expr: header.num_waveforms + 1
    doc: A waveform starts at its offset rounded up to the alignment, and ends at the next offset.
types:
  header:
    doc: The first 16 bytes.
    seq:
      - id: magic
        contents: AFS2
        doc: The signature.
      - id: version
        type: u1
        doc: 1 or 2, which are laid out alike.
      - id: len_offset
        type: u1
        valid:
          any-of: [2, 4, 8]
        doc: The size of an offset.
      - id: len_id
        type: u2
        valid:
          any-of: [2, 4]
        doc: The size of an id.
      - id: num_waveforms
        type: u4
        valid:
          max: 262144
        doc: The number of waveforms.
      - id: alignment
        type: u2
        valid:
          min: 1
        doc: What waveforms start on a multiple of, usually 32.
      - id: subkey
        type: u2
        doc: |
          If it is not 0, the game's key is multiplied by
          `(subkey << 16) | ((~subkey & 0xffff) + 2)`, modulo 2^64. So a waveform
          that is cut out of the bank no longer opens with the game's key alone.
