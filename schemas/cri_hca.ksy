meta:
  id: cri_hca
  title: CRI HCA audio
  application: CRI Middleware
  file-extension: hca
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
  bit-endian: be
doc: |
  A transform codec. A header of tagged chunks is followed by frames of one
  size, each 1,024 samples a channel. The header and every frame end in a CRC-16
  (polynomial 0x8005, starting from 0), so that the CRC of the whole is 0.

  In an encrypted file the top bit of each letter of a tag is set as well.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/coding/libs/clhca.c
seq:
  - id: prefix
    type: prefix
    doc: The signature, the version and the header's size.
  - id: header
    type: chunk_list
    size: prefix.len_header - 10
    doc: The chunks.
  - id: checksum
    type: u2
    doc: Of the header.
instances:
  frames:
    pos: prefix.len_header
    size: header.chunks[1].coding.len_frame
    type: frame
    repeat: expr
    repeat-expr: (_io.size.as<s8> - prefix.len_header.as<s8>) / header.chunks[1].coding.len_frame.as<s8>
    doc: As many frames as the file holds. A bank may keep only the first few of a streamed sound.
types:
  prefix:
    doc: The first 8 bytes.
    seq:
      - id: magic
        type: u4
        valid: magic - (magic & 0x7f7f7f7f) + 0x48434100
        doc: '`HCA` and a zero byte, whatever the top bit of each byte.'
      - id: version
        type: u2
        doc: 0x0101, 0x0102, 0x0103, 0x0200 or 0x0300.
      - id: len_header
        type: u2
        valid:
          min: 38
        doc: Where the first frame starts.
  chunk_list:
    doc: The chunks come in a fixed order, with `fmt` first and `comp` or `dec` second.
    seq:
      - id: chunks
        type: chunk
        repeat: until
        repeat-until: _.is_last or _io.size - _io.pos < 4
        doc: Up to `pad`, or to the end of the header.
  chunk:
    doc: A tag and its fields. Nothing gives a chunk's size, so an unknown one ends the list.
    seq:
      - id: masked_tag
        type: u4
        doc: Four letters, perhaps with their top bits set.
      - id: format
        type: format
        if: tag_code == 0x666d7400 # fmt
        doc: The `fmt` chunk.
      - id: coding
        type: coding(tag_code == 0x64656300) # dec
        if: tag_code == 0x636f6d70 or tag_code == 0x64656300 # comp, dec
        doc: The `comp` chunk, or in version 1 `dec`.
      - id: variable_rate
        size: 4
        if: tag_code == 0x76627200 # vbr
        doc: The `vbr` chunk, which no known file has.
      - id: threshold_type
        type: u2
        if: tag_code == 0x61746800 # ath
        valid:
          max: 1
        doc: The `ath` chunk. 1 uses the threshold of hearing, which is the default before version 2.
      - id: loop
        type: loop
        if: tag_code == 0x6c6f6f70 # loop
        doc: The `loop` chunk.
      - id: cipher
        type: u2
        if: tag_code == 0x63697068 # ciph
        valid:
          any-of: [0, 1, 56]
        doc: The `ciph` chunk. 0 is none, 1 has a fixed table, and 56 makes its table from a key of 56 bits.
      - id: volume
        type: f4
        if: tag_code == 0x72766100 # rva
        doc: The `rva` chunk, a factor for playback. The samples are decoded without it.
      - id: len_comment
        type: u1
        if: tag_code == 0x636f6d6d # comm
        doc: The `comm` chunk starts with its text's size.
      - id: comment
        size: len_comment.as<s4>
        if: tag_code == 0x636f6d6d # comm
        doc: The text.
    instances:
      tag_code:
        value: masked_tag & 0x7f7f7f7f
        doc: The tag without its top bits.
      tag:
        value: (masked_tag & 0x7f7f7f7f).as<u4>
        enum: tag
        doc: The name of `tag_code`, if it has one.
      is_last:
        value: >-
          tag_code != 0x666d7400 and tag_code != 0x636f6d70 and tag_code != 0x64656300 and tag_code != 0x76627200
          and tag_code != 0x61746800 and tag_code != 0x6c6f6f70 and tag_code != 0x63697068 and tag_code != 0x72766100
          and tag_code != 0x636f6d6d
        doc: Whether this is `pad`, or a tag that is not known.
  format:
    doc: The facts about the sound.
    seq:
      - id: num_channels
        type: u1
        valid:
          min: 1
          max: 16
        doc: Channels.
      - id: sample_rate
        type: b24
        valid:
          min: 1
        doc: Samples a second.
      - id: num_frames
        type: u4
        doc: Frames.
      - id: num_delay_samples
        type: u2
        doc: Samples at the start that are not part of the sound.
      - id: num_padding_samples
        type: u2
        doc: Samples at the end that are not part of the sound.
  coding:
    doc: |
      How the 128 bands are used. From the bottom: bands that every channel
      codes, bands that a stereo pair shares, and bands that are rebuilt from
      lower ones.
    params:
      - id: is_old
        type: bool
        doc: Whether this is version 1's `dec`.
    seq:
      - id: len_frame
        type: u2
        valid:
          min: 8
        doc: The size of a frame. It would be 0 with a variable bit rate.
      - id: min_resolution
        type: u1
        valid:
          max: 15
        doc: 1 before version 3. With 0, bands that get no bits are filled with noise.
      - id: max_resolution
        type: u1
        valid:
          min: min_resolution
          max: 15
        doc: 15 as a rule.
      - id: old_last_band
        type: u1
        if: is_old
        doc: The number of bands, less 1.
      - id: old_last_base_band
        type: u1
        if: is_old
        doc: The number of bands that every channel codes, less 1.
      - id: old_num_tracks
        type: b4
        if: is_old
        doc: As `new_num_tracks`.
      - id: old_channel_config
        type: b4
        if: is_old
        doc: As `new_channel_config`.
      - id: old_stereo_type
        type: u1
        if: is_old
        doc: 0 if no bands are shared.
      - id: new_num_tracks
        type: u1
        if: not is_old
        doc: The channels are divided evenly among this many tracks. 0 means 1.
      - id: new_channel_config
        type: u1
        if: not is_old
        doc: With 4 or 5 channels a track, tells whether the last two are a stereo pair.
      - id: new_num_bands
        type: u1
        if: not is_old
        doc: All bands in use.
      - id: new_num_base_bands
        type: u1
        if: not is_old
        doc: Bands that every channel codes.
      - id: new_num_stereo_bands
        type: u1
        if: not is_old
        doc: Bands that a stereo pair shares.
      - id: bands_per_group
        type: u1
        if: not is_old
        doc: The rebuilt bands have one scale factor for each group of this many.
      - id: mid_side
        type: u1
        if: not is_old
        doc: Version 3 can code pairs as mid and side. No known file does.
      - id: reserved
        type: u1
        if: not is_old
        doc: Unused.
    instances:
      num_tracks:
        value: 'is_old ? old_num_tracks.as<s4> : new_num_tracks.as<s4>'
        doc: From either form.
      channel_config:
        value: 'is_old ? old_channel_config.as<s4> : new_channel_config.as<s4>'
        doc: From either form.
      num_bands:
        value: 'is_old ? (old_last_band.as<s4> + 1).as<s4> : new_num_bands.as<s4>'
        doc: From either form.
      num_base_bands:
        value: >-
          is_old ? (old_stereo_type == 0 ? num_bands : (old_last_base_band.as<s4> + 1).as<s4>)
          : new_num_base_bands.as<s4>
        doc: From either form.
      num_stereo_bands:
        value: 'is_old ? (num_bands - num_base_bands).as<s4> : new_num_stereo_bands.as<s4>'
        doc: From either form.
  loop:
    doc: The loop, counted with the delay at the start of the file.
    seq:
      - id: first_frame
        type: u4
        doc: The frame in which it starts.
      - id: last_frame
        type: u4
        doc: The frame in which it ends.
      - id: num_samples_before
        type: u2
        doc: Samples of the first frame that come before it.
      - id: num_samples_after
        type: u2
        doc: Samples of the last frame that come after it.
  frame:
    doc: 8 transforms of 128 samples for every channel. A cipher substitutes each byte but 0x00 and 0xFF.
    seq:
      - id: sync_word
        type: u2
        doc: 0xFFFF.
      - id: bits
        size: _io.size - 4
        doc: |
          A noise level in 9 bits and a boundary band in 7; for each channel its
          scale factors and its intensities; the coefficients; and zeros.
      - id: checksum
        type: u2
        doc: Of the frame as it is stored.
enums:
  tag:
    0x666d7400: format
    0x636f6d70: coding
    0x64656300: old_coding
    0x76627200: variable_rate
    0x61746800: threshold
    0x6c6f6f70: loop
    0x63697068: cipher
    0x72766100: volume
    0x636f6d6d: comment
    0x70616400: padding
