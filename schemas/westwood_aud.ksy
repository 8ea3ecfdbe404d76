meta:
  id: westwood_aud
  title: Westwood AUD audio
  application: Westwood Studios games
  file-extension: aud
  license: CC0-1.0
  ks-version: '0.11'
  endian: le
doc: |
  Speech, effects and music in Command & Conquer and its relatives: a short
  header, and chunks of IMA ADPCM or of Westwood's 8-bit scheme. There is no
  signature. The marker in the first chunk tells which of two sizes the header has.
seq:
  - id: header
    type: header(has_decoded_size)
    doc: 12 bytes, or 8 in older games.
instances:
  old_marker:
    pos: 12
    type: u4
    if: _io.size >= 16
    doc: Where the first chunk's marker is after an 8-byte header.
  has_decoded_size:
    value: _io.size < 16 or old_marker != 0xdeaf
    doc: Whether the header has 12 bytes.
  chunks:
    pos: 'has_decoded_size ? 12 : 8'
    type: chunk
    repeat: until
    repeat-until: _io.size - _io.pos < 8 or (_io.pos - 8).as<s8> >= header.len_data.as<s8>
    doc: The audio.
types:
  header:
    doc: The facts about the sound.
    params:
      - id: has_decoded_size
        type: bool
        doc: False for the old 8-byte form.
    seq:
      - id: sample_rate
        type: u2
        valid:
          min: 1
        doc: Samples a second.
      - id: len_data
        type: u4
        doc: The size of all chunks, their headers included.
      - id: len_decoded
        type: u4
        if: has_decoded_size
        doc: The size of the decoded samples in bytes.
      - id: flags
        type: u1
        valid:
          max: 3
        doc: 1 for stereo, plus 2 for 16 bits a sample.
      - id: codec
        type: u1
        enum: codec
        valid:
          any-of:
            - codec::westwood
            - codec::ima
        doc: How the chunks are coded.
    instances:
      num_channels:
        value: (flags & 1) + 1
        doc: 1 or 2.
  chunk_header:
    doc: Starts every chunk.
    seq:
      - id: len_body
        type: u2
        doc: The size of the coded bytes, usually 512 for IMA.
      - id: len_decoded
        type: u2
        doc: The size of the samples in bytes. In the last IMA chunk it is often 2 off four times `len_body`.
      - id: marker
        type: u4
        valid: 0xdeaf
        doc: The same in every chunk.
  chunk:
    doc: A stretch of audio.
    seq:
      - id: header
        type: chunk_header
        doc: Its sizes.
      - id: body
        size: >-
          header.len_body.as<s8> < (_io.size - _io.pos).as<s8>
          ? header.len_body.as<s8> : (_io.size - _io.pos).as<s8>
        doc: |
          IMA codes, low nibble first, with the state carried on from the chunk
          before and stereo channels alternating every byte. In Westwood's
          scheme, raw samples if the two sizes are equal, and otherwise commands.
enums:
  codec:
    1:
      id: westwood
      doc: Westwood's 8-bit scheme.
    99:
      id: ima
      doc: IMA ADPCM.
