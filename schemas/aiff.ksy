meta:
  id: aiff
  title: AIFF and AIFF-C audio
  file-extension:
    - aif
    - aiff
    - aifc
  xref:
    mime: audio/aiff
    wikipedia: Audio_Interchange_File_Format
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
doc: |
  A list of chunks in any order, of which `COMM` and `SSND` hold the sound, and
  `INST` and `MARK` its loop. AIFF-C adds the name of a codec to `COMM`.

  `chunk_header` and the chunk bodies can be read by themselves, so that a
  reader can step through a large file one chunk at a time.
seq:
  - id: magic
    contents: FORM
    doc: Starts every IFF file.
  - id: len_rest
    type: u4
    doc: The bytes that follow this field. 0 or a huge value when the writer could not seek.
  - id: form
    type: u4
    enum: form_type
    valid:
      any-of:
        - form_type::plain
        - form_type::compressed
    doc: '`AIFF`, or `AIFC` for AIFF-C.'
instances:
  is_aifc:
    value: form == form_type::compressed
    doc: Whether `COMM` names a codec.
  chunks:
    pos: 12
    type: chunk
    repeat: until
    repeat-until: _io.size - _io.pos < 8
    if: _io.size >= 20
    doc: Every chunk, and any junk after them that is long enough to look like one.
types:
  chunk:
    doc: A header, a body and the padding to an even offset.
    seq:
      - id: header
        type: chunk_header
        doc: The chunk's tag and size.
      - id: body
        size: >-
          header.len_body.as<s8> < (_io.size - _io.pos).as<s8> and not header.is_open_ended
          ? header.len_body.as<s8> : (_io.size - _io.pos).as<s8>
        type:
          switch-on: '(header.tag_code >> 31 == 0 ? header.tag_code : 0).as<s4>'
          cases:
            0x434f4d4d: common # COMM
            0x53534e44: sound # SSND
            0x4d41524b: marker_table # MARK
            0x494e5354: instrument # INST
            0x4348414e: channel_layout # CHAN
            _: other_chunk
        doc: The contents, as far as the file goes.
      - id: padding
        size: 1
        if: header.len_body % 2 == 1 and not _io.eof
        doc: Follows a body of odd size.
  chunk_header:
    doc: Starts every chunk.
    seq:
      - id: tag_code
        type: u4
        doc: Four letters.
      - id: len_body
        type: u4
        doc: The body's size without padding.
    instances:
      tag:
        value: tag_code
        enum: chunk_tag
        doc: The name of `tag_code`, if it has one.
      is_open_ended:
        value: tag_code == 0x53534e44 and len_body == 0
        doc: Whether this is `SSND` from a writer that could not seek, which runs to the end of the file.
  other_chunk:
    doc: A chunk that this schema does not take apart.
    seq:
      - id: data
        size-eos: true
        doc: Its bytes.
  common:
    doc: The `COMM` chunk.
    seq:
      - id: num_channels
        type: u2
        valid:
          min: 1
          max: 255
        doc: Channels.
      - id: num_samples
        type: u4
        doc: Samples a channel. 0 or a huge value when the writer could not seek.
      - id: bits_per_sample
        type: u2
        valid:
          max: 64
        doc: Significant bits, which lie at the top of the fewest whole bytes. Only integer codecs heed it.
      - id: rate_exponent
        type: u2
        valid:
          min: 16383
          max: 16414
        doc: The sample rate is an 80-bit float. This is its sign and its power of two, plus 16383.
      - id: rate_high
        type: u4
        valid:
          min: 0x80000000.as<u4>
        doc: The top of the mantissa. The rate is this times 2 to the power of `rate_exponent` - 16414.
      - id: rate_low
        type: u4
        doc: The rest of the mantissa, which is less than one sample a second.
      - id: codec
        size: 4
        if: _io.size >= 22
        doc: |
          Four letters. `NONE`, `twos`, `in24` and `in32` are signed big-endian
          integers, as in plain AIFF. `sowt` is little-endian, `raw ` is unsigned
          bytes, `fl32` and `fl64` are floats, and `ulaw` and `alaw` are G.711.
          It means nothing unless the file is AIFF-C.
      - id: codec_name
        size-eos: true
        doc: In AIFF-C, a length byte and the codec's name for display.
  sound:
    doc: The start of the `SSND` chunk. The samples follow, with their channels interleaved.
    seq:
      - id: len_gap
        type: u4
        doc: Unused bytes between these two fields and the first sample.
      - id: len_block
        type: u4
        doc: The size of the blocks that the gap aligns the samples to, or 0.
  marker_table:
    doc: The `MARK` chunk.
    seq:
      - id: num_markers
        type: u2
        valid:
          max: '_io.size / 7 > 0xffff ? 0xffff.as<u2> : ((_io.size - 2) / 7).as<u2>'
        doc: The number of markers.
      - id: markers
        type: marker
        repeat: expr
        repeat-expr: num_markers
        doc: The markers, in any order.
  marker:
    doc: A place between two samples.
    seq:
      - id: marker_id
        type: u2
        doc: The number by which a loop refers to it.
      - id: position
        type: u4
        doc: The samples a channel that come before it.
      - id: len_label
        type: u1
        doc: The size of the name.
      - id: label
        size: len_label
        doc: The name.
      - id: padding
        size: 1
        if: len_label % 2 == 0 and not _io.eof
        doc: Makes the marker's size even.
  instrument:
    doc: The `INST` chunk.
    seq:
      - id: tuning
        size: 8
        doc: The MIDI note and its detuning, the ranges of notes and velocities, and a gain.
      - id: sustain_loop
        type: marked_loop
        doc: Plays while a note is held.
      - id: release_loop
        type: marked_loop
        doc: Plays after the note is let go.
  marked_loop:
    doc: A loop between two markers.
    seq:
      - id: play_mode
        type: u2
        doc: 0 for no loop, whatever the markers are; 1 forward; 2 back and forth.
      - id: start_marker
        type: u2
        doc: The marker before the loop's first sample.
      - id: end_marker
        type: u2
        doc: The marker after its last sample.
  channel_layout:
    doc: The `CHAN` chunk, which names speakers as Core Audio does.
    seq:
      - id: layout
        type: u2
        doc: 0 if `descriptions` name the speakers, 1 if `channel_mask` does, and otherwise the number of a known layout.
      - id: num_layout_channels
        type: u2
        doc: The channels in a known layout.
      - id: channel_mask
        type: u4
        doc: One bit for each speaker, as in WAV.
      - id: num_descriptions
        type: u4
        valid:
          max: ((_io.size - 12) / 20).as<u4>
        doc: The number of descriptions.
      - id: descriptions
        type: channel_description
        repeat: expr
        repeat-expr: num_descriptions
        doc: One for each channel.
  channel_description:
    doc: The speaker of one channel.
    seq:
      - id: speaker
        type: u4
        doc: From 1 to 18, one more than the speaker's bit in WAV's mask. Other values are other speakers.
      - id: coordinates
        size: 16
        doc: Flags and a position in space.
enums:
  form_type:
    0x41494646: plain
    0x41494643: compressed
  chunk_tag:
    0x434f4d4d: common
    0x53534e44: sound
    0x4d41524b: markers
    0x494e5354: instrument
    0x4348414e: channels
    0x49443320: id3
