meta:
  id: riff_wave
  title: WAV audio (RIFF, RIFX and RF64)
  file-extension: wav
  xref:
    mime: audio/vnd.wave
    rfc: 2361
    wikipedia: WAV
  license: CC0-1.0
  ks-version: '0.11'
doc: |
  A list of chunks, of which `fmt ` and `data` are required. This schema reads
  WAV as it is found: sizes that a pipe left unknown, chunks in any order, and a
  last chunk that is cut short.

  `chunk_header` and the chunk bodies take the byte order as a parameter, so
  that a reader can step through a large file one chunk at a time.
seq:
  - id: container
    type: u4be
    enum: container
    valid:
      any-of:
        - container::riff
        - container::rifx
        - container::rf64
        - container::bw64
    doc: Four letters that set the byte order and the width of sizes.
  - id: len_rest_le
    type: u4le
    if: not is_big_endian
    doc: '`len_rest` in a little-endian file.'
  - id: len_rest_be
    type: u4be
    if: is_big_endian
    doc: '`len_rest` in a big-endian file.'
  - id: form
    contents: WAVE
    doc: Tells WAV from other RIFF files.
instances:
  is_big_endian:
    value: container == container::rifx
    doc: Whether numbers, samples included, are big-endian.
  len_rest:
    value: 'is_big_endian ? len_rest_be.as<u4> : len_rest_le.as<u4>'
    doc: The bytes that follow the first eight. Often wrong, and 0xFFFFFFFF in RF64 or from a pipe.
  chunks:
    pos: 12
    type: chunk(is_big_endian)
    repeat: until
    repeat-until: _io.size - _io.pos < 8
    if: _io.size >= 20
    doc: Every chunk, and any junk after them that is long enough to look like one.
types:
  chunk:
    doc: A header, a body and the padding to an even offset.
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
    seq:
      - id: header
        type: chunk_header(is_big_endian)
        doc: The chunk's tag and size.
      - id: body
        size: >-
          header.len_body.as<s8> < (_io.size - _io.pos).as<s8>
          ? header.len_body.as<s8> : (_io.size - _io.pos).as<s8>
        type:
          switch-on: '(header.tag_code >> 31 == 0 ? header.tag_code : 0).as<s4>'
          cases:
            0x666d7420: format(is_big_endian) # fmt
            0x66616374: fact(is_big_endian) # fact
            0x736d706c: sampler(is_big_endian) # smpl
            0x64733634: sizes_64 # ds64
            0x63756520: cue_table(is_big_endian) # cue
            0x4c495354: note_list(is_big_endian) # LIST
        doc: The contents, as far as the file goes.
      - id: padding
        size: 1
        if: header.len_body % 2 == 1 and not _io.eof
        doc: Follows a body of odd size. Some writers leave it out.
  chunk_header:
    doc: Starts every chunk.
    meta:
      endian:
        switch-on: is_big_endian
        cases:
          true: be
          _: le
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
    seq:
      - id: tag_code
        type: u4be
        doc: Four letters.
      - id: len_body
        type: u4
        doc: The body's size without padding. For `data`, 0 or a huge value when the writer could not seek.
    instances:
      tag:
        value: tag_code
        enum: chunk_tag
        doc: The name of `tag_code`, if it has one.
  format:
    doc: The `fmt ` chunk.
    meta:
      endian:
        switch-on: is_big_endian
        cases:
          true: be
          _: le
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
    seq:
      - id: codec_code
        type: u2
        doc: How samples are coded.
      - id: num_channels
        type: u2
        valid:
          min: 1
        doc: Channels.
      - id: sample_rate
        type: u4
        valid:
          min: 1
        doc: Samples a second.
      - id: bytes_per_second
        type: u4
        doc: A hint for buffering, often wrong.
      - id: len_block
        type: u2
        doc: Bytes in one sample of every channel, or in one block of ADPCM.
      - id: bits_per_sample
        type: u2
        if: _io.size >= 16
        doc: Significant bits. They may be fewer than a sample's bytes hold.
      - id: len_extension
        type: u2
        if: _io.size >= 18
        doc: The bytes that follow. Junk in some PCM files.
      - id: samples_per_block
        type: u2
        if: codec_code == 0x11 and _io.size >= 20
        doc: Samples a channel in one block of ADPCM.
      - id: valid_bits
        type: u2
        if: is_extensible
        doc: Significant bits, counted from the top of each sample.
      - id: channel_mask
        type: u4
        if: is_extensible
        doc: One bit for each loudspeaker that is present, in channel order.
      - id: sub_codec
        type: u4
        if: is_extensible
        doc: The start of a GUID. Its low 16 bits are the real codec.
      - id: guid_rest
        size: 12
        if: is_extensible
        doc: The rest of the GUID.
    instances:
      codec:
        value: codec_code
        enum: codec
        doc: The name of `codec_code`, if it has one.
      is_extensible:
        value: codec_code == 0xfffe and _io.size >= 40
        doc: Whether the fields of `WAVEFORMATEXTENSIBLE` are present.
  fact:
    doc: The `fact` chunk. It may follow `data`.
    meta:
      endian:
        switch-on: is_big_endian
        cases:
          true: be
          _: le
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
    seq:
      - id: num_samples
        type: u4
        if: _io.size >= 4
        doc: Samples a channel. It may claim more than `data` holds.
  sampler:
    doc: The `smpl` chunk, which is where loops are kept.
    meta:
      endian:
        switch-on: is_big_endian
        cases:
          true: be
          _: le
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
    seq:
      - id: instrument
        size: 28
        doc: Maker, product, sample period, MIDI note and tuning, and SMPTE format and offset.
      - id: num_claimed_loops
        type: u4
        doc: How many loops the chunk says that it has.
      - id: len_vendor_data
        type: u4
        doc: Bytes after the loops.
      - id: loops
        type: loop
        repeat: expr
        repeat-expr: >-
          num_claimed_loops.as<s8> < ((_io.size - 36) / 24).as<s8>
          ? num_claimed_loops.as<s4> : ((_io.size - 36) / 24).as<s4>
        doc: As many loops as are claimed and fit.
    types:
      loop:
        doc: One loop.
        seq:
          - id: cue_id
            type: u4
            doc: Ties the loop to a cue point.
          - id: direction
            type: u4
            doc: 0 forward, 1 back and forth, 2 backward.
          - id: first_sample
            type: u4
            doc: The first sample of the loop.
          - id: last_sample
            type: u4
            doc: The last sample of the loop. Some writers put the one after it.
          - id: fraction
            type: u4
            doc: A fraction of a sample to add.
          - id: play_count
            type: u4
            doc: 0 means for ever.
  cue_table:
    doc: The `cue ` chunk, which marks places in the sound.
    meta:
      endian:
        switch-on: is_big_endian
        cases:
          true: be
          _: le
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
    seq:
      - id: num_claimed_points
        type: u4
        if: _io.size >= 4
        doc: How many points the chunk says that it has.
      - id: points
        type: cue_point
        repeat: expr
        repeat-expr: >-
          num_claimed_points.as<s8> < ((_io.size - 4) / 24).as<s8>
          ? num_claimed_points.as<s4> : ((_io.size - 4) / 24).as<s4>
        if: _io.size >= 4
        doc: As many points as are claimed and fit.
    types:
      cue_point:
        doc: One place.
        seq:
          - id: cue_id
            type: u4
            doc: The number by which labels and regions refer to it.
          - id: play_position
            type: u4
            doc: Its place in a playlist. Most writers repeat `first_sample`.
          - id: holder
            size: 12
            doc: The tag of the chunk that holds the sample, and two offsets that are 0 for `data`.
          - id: first_sample
            type: u4
            doc: The sample that it marks.
  note_list:
    doc: A `LIST` chunk. Only a list of notes on cue points is read further.
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
    seq:
      - id: list_type
        type: u4be
        if: _io.size >= 4
        doc: Four letters. `adtl` is for notes on cue points, and `INFO` for tags.
      - id: notes
        type: cue_note(is_big_endian)
        repeat: until
        repeat-until: _io.size - _io.pos < 8
        if: _io.size >= 12 and list_type == 0x6164746c
        doc: The labels and regions.
      - id: rest
        size-eos: true
        doc: The contents of any other list.
  cue_note:
    doc: A chunk in an `adtl` list.
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
    seq:
      - id: header
        type: chunk_header(is_big_endian)
        doc: The tag is `labl` for a name, and `ltxt` for a region.
      - id: details
        size: >-
          header.len_body.as<s8> < (_io.size - _io.pos).as<s8>
          ? header.len_body.as<s8> : (_io.size - _io.pos).as<s8>
        type: cue_note_body(is_big_endian, header.tag_code == 0x6c747874) # ltxt
        doc: The contents, as far as the list goes.
      - id: padding
        size: 1
        if: header.len_body % 2 == 1 and not _io.eof
        doc: Follows a body of odd size.
  cue_note_body:
    doc: A text about a cue point and, for a region, its length.
    meta:
      endian:
        switch-on: is_big_endian
        cases:
          true: be
          _: le
    params:
      - id: is_big_endian
        type: bool
        doc: The file's byte order.
      - id: is_region
        type: bool
        doc: Whether the chunk is `ltxt`.
    seq:
      - id: cue_id
        type: u4
        if: _io.size >= 4
        doc: The cue point, which is where a region starts.
      - id: num_samples
        type: u4
        if: is_region and _io.size >= 20
        doc: The region's length.
      - id: purpose
        size: 4
        if: is_region and _io.size >= 20
        doc: Four letters, such as `rgn ` for a region and `beat` for a slice of a drum loop.
      - id: locale
        size: 8
        if: is_region and _io.size >= 20
        doc: The text's country, language, dialect and code page.
      - id: text
        size-eos: true
        doc: The text, ended by a zero byte.
  ima_block_header:
    doc: |
      Starts each block of IMA ADPCM in `data`, once for every channel. The
      channels' codes follow in turns of 4 bytes, low nibble first. The last
      block may be short.
    seq:
      - id: first_sample
        type: s2le
        doc: The block's first sample, and the decoder's starting value.
      - id: step_index
        type: u1
        doc: The decoder's starting step, from 0 to 88.
      - id: reserved
        type: u1
        doc: Unused.
  sizes_64:
    doc: The `ds64` chunk of RF64, with the sizes that 32 bits cannot hold.
    seq:
      - id: len_rest
        type: u8le
        doc: The file's size less 8.
      - id: len_data
        type: u8le
        doc: The size of the `data` chunk's body.
      - id: num_samples
        type: u8le
        doc: Samples a channel.
enums:
  container:
    0x52494646: riff
    0x52494658: rifx
    0x52463634: rf64
    0x42573634: bw64
  chunk_tag:
    0x666d7420: format
    0x64617461: data
    0x66616374: fact
    0x736d706c: sampler
    0x64733634: sizes_64
    0x4c495354: list
    0x63756520: cues
    0x6c61626c: label
    0x6c747874: region
  codec:
    0x0001: pcm
    0x0002: ms_adpcm
    0x0003: ieee_float
    0x0006: a_law
    0x0007: mu_law
    0x0011: ima_adpcm
    0x0031: gsm
    0x0050: mpeg
    0x0055: mp3
    0xfffe: extensible
