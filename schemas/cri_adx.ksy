meta:
  id: cri_adx
  title: CRI ADX audio
  application: CRI Middleware
  file-extension:
    - adx
    - sfa
  xref:
    wikipedia: ADX_(file_format)
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
doc: |
  ADPCM audio with an optional loop, used in games since the Sega Saturn. A
  header is followed by frames, each holding one block for every channel, and
  by a footer.

  An SFA, the form that Sofdec movies carry, is an ADX whose audio starts at
  0x120. AHX voices share the header, and hold MPEG audio instead of blocks.

  Only the fixed fields are read at once, so the first 20 bytes of a file are
  enough to construct this type, and the first `ofs_audio` for all of the header.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/adx.c
seq:
  - id: magic
    contents: [0x80, 0x00]
    doc: Marks a header. No block starts with its top bit set.
  - id: len_header
    type: u2
    valid:
      min: 0x16
    doc: How many bytes of header follow this field, the closing `(c)CRI` included.
  - id: encoding
    type: u1
    enum: encoding
    valid:
      any-of:
        - encoding::fixed
        - encoding::standard
        - encoding::exponential
        - encoding::ahx_dreamcast
        - encoding::ahx
    doc: How the audio is coded.
  - id: len_block
    type: u1
    valid:
      min: '(is_ahx ? 0 : 3).as<u1>'
    doc: Bytes in one channel's block, its scale word included. 18 in every known game file; 0 in AHX.
  - id: bits_per_sample
    type: u1
    valid:
      min: '(is_ahx ? 0 : 2).as<u1>'
      max: 'is_ahx ? 255 : (len_block == 3 ? 8 : 16).as<u1>'
    doc: Bits in one coded sample. 4 in every known game file; 0 in AHX.
  - id: num_channels
    type: u1
    valid:
      min: 1
    doc: Channels. CRI's tools write up to 8.
  - id: sample_rate
    type: u4
    valid:
      min: 1
    doc: Samples a second.
  - id: num_samples
    type: u4
    doc: Samples a channel. The footer may end the audio sooner. An encoder that writes to a pipe leaves it 0.
  - id: cutoff
    type: u2
    doc: |
      The high-pass cut-off in hertz, nearly always 500. With the sample rate
      it gives the two prediction coefficients. CRI's player reads it as signed. 0 in AHX.
  - id: version
    type: u1
    valid:
      min: '(is_ahx ? 0 : 3).as<u1>'
      max: 'is_ahx ? 255 : 5.as<u1>'
    doc: |
      Sets the layout of the rest of the header and the predictor's rounding.
      3 has a loop block, 4 has history and a loop block, 5 has neither. 6 in AHX.
  - id: cipher
    type: u1
    enum: cipher
    valid:
      any-of:
        - cipher::none
        - cipher::type_8
        - cipher::type_9
    doc: How the blocks' scale words are encrypted. The header never is.
instances:
  is_ahx:
    value: encoding == encoding::ahx or encoding == encoding::ahx_dreamcast
    doc: Whether MPEG audio frames follow instead of ADPCM blocks.
  ofs_audio:
    value: (len_header.as<s4> + 4).as<s4>
    doc: Where the first frame starts.
  ofs_copyright:
    value: (ofs_audio - 6).as<s4>
    doc: Where the optional parts of the header must have ended.
  copyright:
    pos: ofs_copyright
    contents: (c)CRI
    doc: Closes the header. Players refuse a file without it.
  history:
    pos: 0x18
    type: channel_history
    repeat: expr
    repeat-expr: num_channels
    if: not is_ahx and version == 4 and 0x18 + 4 * num_channels.as<s4> <= ofs_copyright
    doc: The predictor's state before the first block, for each channel. Without it the state is zero.
  ofs_loop_block:
    value: 'version == 3 ? 0x14.as<s4> : (0x18 + 4 * (num_channels < 2 ? 2.as<s4> : num_channels.as<s4>)).as<s4>'
    doc: Where a loop block would be. In version 4 that is after the history, which takes at least 8 bytes.
  chunk_instead_of_loop:
    pos: ofs_loop_block + 4
    type: tagged_chunk
    if: not is_ahx and ofs_loop_block + 12 <= ofs_copyright
    doc: In a file without a loop, a chunk may start 4 bytes into the loop block's place.
  has_loop_block:
    value: >-
      not is_ahx and version != 5 and ofs_loop_block + 24 <= ofs_copyright
      ? not chunk_instead_of_loop.is_known : false
    doc: Whether there is room for a loop block, and no chunk takes its place.
  loop_block:
    pos: ofs_loop_block
    type: loop_block
    if: has_loop_block
    doc: The loop. Long headers often hold junk here, so check `is_usable`.
  chunk_after_loop:
    pos: ofs_loop_block + 24
    type: tagged_chunk
    if: has_loop_block and ofs_loop_block + 32 <= ofs_copyright
    doc: A chunk may follow the loop block.
  samples_per_block:
    value: (len_block.as<s4> - 2) * 8 / bits_per_sample.as<s4>
    if: not is_ahx
    doc: Samples in one block, 32 in every known game file.
  audio:
    pos: ofs_audio
    type: audio
    size-eos: true
    if: not is_ahx
    doc: The frames and the footer.
types:
  channel_history:
    doc: The two samples before the first. CRI's encoder repeats the first sample in both.
    seq:
      - id: previous
        type: s2
        doc: The newer sample.
      - id: before_previous
        type: s2
        doc: The older sample.
  loop_block:
    doc: On reaching the end, a player goes back to the start and restores the history that it had there.
    seq:
      - id: num_padding_samples
        type: u2
        doc: Silent samples that the encoder put in front to align the loop's start. The loop points include them.
      - id: num_loops
        type: u2
        doc: 1 if the file loops. This is the field that CRI's player goes by.
      - id: enabled
        type: u4
        doc: 1 in files that loop. Other decoders go by it, and CRI's player ignores it.
      - id: start_sample
        type: u4
        doc: The first sample of the loop.
      - id: ofs_start
        type: u4
        doc: The file offset of the frame that holds the first sample. CRI's encoder makes it a multiple of 0x800.
      - id: end_sample
        type: u4
        doc: The sample after the last one of the loop.
      - id: ofs_end
        type: u4
        doc: The file offset just past the frame that holds the last sample.
    instances:
      is_usable:
        value: num_loops == 1 and start_sample < end_sample and end_sample <= _root.num_samples
        doc: Whether CRI's player loops here, and the loop lies inside the audio.
  tagged_chunk:
    doc: Optional information from CRI's tools. Unless `is_known`, these bytes are only padding.
    seq:
      - id: tag_code
        type: u4
        doc: Four letters.
      - id: len_chunk
        type: u4
        if: is_known
        doc: The chunk's size in bytes.
      - id: playback
        type: playback_info
        if: tag_code == 0x41494e46 and (_io.pos + 24).as<s8> <= _root.ofs_copyright.as<s8>
        doc: The body of an `AINF` chunk.
    instances:
      tag:
        value: tag_code
        enum: chunk_tag
        doc: The name of `tag_code`, if it has one.
      is_known:
        value: tag_code == 0x41494e46 or tag_code == 0x43494e46
        doc: Whether a chunk really starts here, which is `AINF` or `CINF`.
  playback_info:
    doc: Default playback settings. They do not change the decoded samples.
    seq:
      - id: data_id
        size: 16
        doc: A label, padded with zeros.
      - id: volume
        type: s2
        doc: 0 is full volume, and negative values are quieter.
      - id: reserved
        size: 2
        doc: Unused.
      - id: pan_left
        type: s2
        doc: The first channel's pan, from -128 to 128.
      - id: pan_right
        type: s2
        doc: The second channel's pan, from -128 to 128.
  audio:
    doc: Everything after the header.
    seq:
      - id: blocks
        type: block
        repeat: until
        repeat-until: _.is_footer or _io.size - _io.pos < 4
        if: _io.size >= 4
        doc: One block for each channel in turn, and last the footer, unless the file is cut short.
  block:
    doc: One channel's share of a frame, or the footer.
    seq:
      - id: scale_word
        type: u2
        doc: |
          0x8001 starts the footer. Otherwise, after decryption, it gives the
          scale: `w + 1` in the standard encoding, `1 << (12 - w)` in the
          exponential one, and `(w & 0x1fff) + 1` in the fixed one, whose
          predictor is number `w >> 13`.
      - id: codes
        size: >-
          (_root.len_block - 2).as<s8> < (_io.size - _io.pos).as<s8>
          ? (_root.len_block - 2).as<s8> : (_io.size - _io.pos).as<s8>
        if: not is_footer
        doc: |
          Signed codes, most significant bit first. A sample is its code times
          the scale plus the prediction, clamped to 16 bits.
      - id: footer
        type: footer
        if: is_footer
        doc: What follows the end marker.
    instances:
      is_footer:
        value: scale_word == 0x8001
        doc: Whether the audio ends here, whatever the header's count says.
  footer:
    doc: Pads the file by one block, or to a multiple of 0x800 bytes when it loops.
    seq:
      - id: len_padding
        type: u2
        doc: How many zero bytes follow.
      - id: padding
        size: >-
          len_padding.as<s8> < (_io.size - _io.pos).as<s8>
          ? len_padding.as<s8> : (_io.size - _io.pos).as<s8>
        doc: Zeros. Tools that cut files out of archives sometimes drop them.
enums:
  encoding:
    0x02:
      id: fixed
      doc: Each block picks one of four fixed predictors.
    0x03:
      id: standard
      doc: One predictor, derived from the cut-off.
    0x04:
      id: exponential
      doc: As the standard one, with scales that are powers of two.
    0x10:
      id: ahx_dreamcast
      doc: AHX, as on the Dreamcast.
    0x11:
      id: ahx
      doc: AHX.
  cipher:
    0: none
    8:
      id: type_8
      doc: The key comes from a string.
    9:
      id: type_9
      doc: The key comes from a 64-bit code.
  chunk_tag:
    0x41494e46:
      id: ainf
      doc: '`AINF`, playback settings.'
    0x43494e46:
      id: cinf
      doc: '`CINF`, rare; it holds a file name.'
