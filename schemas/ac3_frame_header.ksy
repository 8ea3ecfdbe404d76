meta:
  id: ac3_frame_header
  title: AC-3 (Dolby Digital) frame header
  file-extension: ac3
  xref:
    wikipedia: Dolby_Digital
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
  bit-endian: be
doc: The start of an AC-3 frame, as far as a muxer needs it. A frame holds 1,536 samples a channel.
seq:
  - id: sync_word
    contents: [0x0b, 0x77]
    doc: Starts every frame.
  - id: crc
    type: u2
    doc: Checks the first five eighths of the frame.
  - id: sample_rate_code
    type: b2
    valid:
      max: 2
    doc: 48,000, 44,100 or 32,000 samples a second.
  - id: frame_size_code
    type: b6
    valid:
      max: 37
    doc: Half of it picks one of 19 bit rates, from 32 to 640 kbit/s.
  - id: stream_version
    type: b5
    valid:
      max: 10
    doc: 8 as a rule. Higher values are Enhanced AC-3, which is laid out differently.
  - id: service
    type: b3
    doc: 0 for a complete mix.
  - id: channel_mode
    type: b3
    doc: 0 is two separate channels; then 1/0, 2/0, 3/0, 2/1, 3/1, 2/2 and 3/2 front and rear.
  - id: centre_level
    type: b2
    if: channel_mode & 1 == 1 and channel_mode != 1
    doc: For mixing down.
  - id: rear_level
    type: b2
    if: channel_mode >= 4
    doc: For mixing down.
  - id: surround_mode
    type: b2
    if: channel_mode == 2
    doc: Whether the stereo is matrixed surround.
  - id: has_lfe
    type: b1
    doc: Whether there is a bass channel.
