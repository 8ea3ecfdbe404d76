meta:
  id: cri_sofdec
  title: CRI Sofdec movie
  application: CRI Middleware
  file-extension: sfd
  license: CC0-1.0
  ks-version: '0.11'
  imports:
    - mpeg_system_stream
doc: |
  An MPEG-1 system stream in packs of 0x800 bytes, with MPEG-1 or MPEG-2 video
  and ADX, AIX or AC-3 audio, which are told apart by content. In order: a pack
  with the audio system header (absent without audio), one with the video system
  header, the information pack, in later muxers a `CRITAGS` pack, the data
  packs, and 0x800 bytes that hold the end code and 0xFF.

  Files in the wild differ: packs of 4,096 bytes, a leading `Sofdec Stream`
  block, MPEG-2 packet headers, or no pack headers at all. Some files called
  .sfd are really USM, which starts with `CRID` and is another format.

  Everything here is read on first use.
doc-ref:
  - https://github.com/ThisKwasior/CryTools/blob/main/include/sfd.h
instances:
  first_byte:
    pos: 0
    type: u1
    doc: 0 where a start code comes first, and `S` where a `Sofdec Stream` block does.
  stream:
    pos: 'first_byte == 0x53 ? 0x800 : 0'
    type: mpeg_system_stream
    doc: All the packs. For a large file, read one `mpeg_system_stream::unit` at a time instead.
  probe_without_packs:
    pos: 0x14
    type: signature_probe
    if: _io.size >= 0x7f4
    doc: Where the signature is in a file without pack headers.
  probe_second_pack:
    pos: 0x820
    type: signature_probe
    if: _io.size >= 0x1000
    doc: Where the signature is in a movie without audio.
  probe_third_pack:
    pos: 0x1020
    type: signature_probe
    if: _io.size >= 0x1800
    doc: Where the signature usually is. CRI's player looks only here and in the second pack.
  ofs_information:
    value: >-
      (_io.size >= 0x1800 ? probe_third_pack.is_match : false) ? 0x1012.as<s4>
      : (_io.size >= 0x1000 ? probe_second_pack.is_match : false) ? 0x812.as<s4>
      : (_io.size >= 0x7f4 ? probe_without_packs.is_match : false) ? 6.as<s4> : 0.as<s4>
    doc: Where the information packet's payload starts, or 0 if it is in none of those places.
  information:
    pos: ofs_information
    size: 0x7ee
    type: information
    if: ofs_information != 0
    doc: What the muxer says about the movie.
types:
  signature_probe:
    doc: Tests for the text `SofdecSt`.
    seq:
      - id: first
        type: u4be
        doc: Four letters.
      - id: second
        type: u4be
        doc: Four more.
    instances:
      is_match:
        value: first == 0x536f6664 and second == 0x65635374
        doc: Whether the signature is here.
  information:
    doc: |
      The payload of a packet of stream 0xBF, which starts 0x12 bytes into its
      pack. CRI's player ignores it unless the muxer's name contains `Ver.` and
      the version is 1.07 or at least 1.10. It takes that version from the name
      or from the version bytes, whichever is higher.
    seq:
      - id: lead
        size: 14
        doc: Zeros. Version 2 starts with the pack size, as a big-endian 16-bit number.
      - id: signature
        contents: SofdecStream
        doc: At 0x20 in the pack.
      - id: version_mark
        type: u1
        doc: A space in version 1, and `2` in version 2.
      - id: signature_padding
        size: 11
        doc: Spaces.
      - id: major_version
        type: u1
        doc: At 0x38 in the pack.
      - id: minor_version
        type: u1
        doc: Hundredths.
      - id: module_version
        size: 6
        doc: In version 2, two more bytes of version. Zeros otherwise.
      - id: version_1
        type: information_1
        if: not is_version_2
        doc: From 0x40 in the pack on.
      - id: version_2
        type: information_2
        if: is_version_2
        doc: From 0x40 in the pack on.
    instances:
      is_version_2:
        value: version_mark == 0x32
        doc: Whether the signature is `SofdecStream2`. That has nothing to do with Sofdec2, the USM format.
  information_1:
    doc: Version 1, which is little-endian. Some muxers fill in nothing but their name.
    meta:
      endian: le
    seq:
      - id: file_name
        size: 12
        doc: An 8.3 name, padded with spaces.
      - id: time
        size: 12
        doc: When it was muxed, as YYYYMMDDhhmm.
      - id: reserved_1
        size: 8
        doc: Zeros.
      - id: muxer_name
        size: 32
        doc: Such as `SFM Ver.2.25 2004-07-21 CRI-MW`.
      - id: len_header
        type: u4
        doc: 0x800.
      - id: pack_type
        type: u4
        doc: 0 for packs of a fixed size.
      - id: len_packet_length
        type: u4
        doc: 2, the size of a packet's length field.
      - id: len_pack
        type: u4
        doc: The size of a pack.
      - id: reserved_2
        size: 32
        doc: Zeros.
      - id: totals
        type: totals(false)
        doc: At 0xB0 in the pack.
      - id: comment
        size: 0xbc
        doc: Picture sizes in bytes, and from 0xE0 in the pack a comment.
      - id: records
        type: record_1
        repeat: expr
        repeat-expr: 26
        doc: At 0x180 in the pack, one for each stream. An unused one has stream id 0.
    instances:
      len_largest_picture:
        pos: 0xb2
        type: u4
        doc: At 0xC4 in the pack. From muxer version 2.25 on, the size of the largest picture in bytes.
  record_1:
    doc: 0x40 bytes about one stream.
    meta:
      endian: le
      bit-endian: be
    seq:
      - id: file_name
        size: 12
        doc: The 8.3 name of the file that it was made from.
      - id: time
        size: 12
        doc: That file's time, as YYYYMMDDhhmm.
      - id: stream_id
        type: u1
        doc: 0xC0 and up for audio, 0xE0 and up for video, 0xBF for private data.
      - id: codec
        type: u1
        doc: 0 for ADX and for MPEG-1 video. One muxer gives 2 for AC-3 and 4 for AIX.
      - id: bit_rate
        type: u2
        if: is_video
        doc: 0xFFFF if it varies.
      - id: width
        type: b12
        if: is_video
        doc: In pixels.
      - id: height
        type: b12
        if: is_video
        doc: In pixels.
      - id: frame_rate_code
        type: u1
        if: is_video
        doc: As in the video's sequence header.
      - id: layer
        type: u1
        if: not is_video
        doc: The layer of MPEG audio, and otherwise 0.
      - id: num_channels
        type: u1
        if: not is_video
        doc: Channels.
      - id: sample_rate
        type: u4
        if: not is_video
        doc: Samples a second.
      - id: features
        size: 32
        doc: Optional hints for the decoder.
    instances:
      is_video:
        value: stream_id >= 0xe0
        doc: Which of the two forms the record has.
  information_2:
    doc: Version 2, which is big-endian.
    meta:
      endian: be
    seq:
      - id: muxer_name
        size: 64
        doc: Such as `CRI Sofdec Craft Ver.4.07.00`, in the first 32 bytes.
      - id: file_name
        size: 64
        doc: Padded with zeros.
      - id: totals
        type: totals(true)
        doc: At 0xC0 in the pack.
      - id: reserved
        size: 0xec
        doc: Picture sizes in bytes, and then mostly zeros.
      - id: audio_records
        type: audio_record_2
        repeat: expr
        repeat-expr: 32
        doc: At 0x1C0 in the pack. An unused one has stream id 0.
      - id: video_records
        type: video_record_2
        repeat: expr
        repeat-expr: 16
        doc: At 0x3C0 in the pack. An unused one has stream id 0.
  audio_record_2:
    doc: 16 bytes about one audio stream.
    meta:
      endian: be
      bit-endian: be
    seq:
      - id: stream_id
        type: u1
        doc: From 0xC0.
      - id: codec
        type: u1
        doc: 0x21 for ADX, 0x27 for AC-3 and 0x23 for AIX. CRI's player equates them with version 1's 0, 2 and 4.
      - id: num_channels
        type: b4
        doc: Channels.
      - id: sample_rate
        type: b20
        doc: Samples a second.
      - id: rest
        size: 11
        doc: Unconfirmed. It seems to start with the number of samples, in 5 bytes.
  video_record_2:
    doc: 0x40 bytes about one video stream.
    meta:
      endian: be
    seq:
      - id: stream_id
        type: u1
        doc: From 0xE0.
      - id: codec
        type: u1
        doc: 0x41 for MPEG-1 and 0x42 for MPEG-2. CRI's player equates them with version 1's 0 and 2.
      - id: width
        type: u2
        doc: In pixels.
      - id: height
        type: u2
        doc: In pixels.
      - id: num_frames
        type: u4
        doc: Frames.
      - id: frame_rate
        type: u2
        doc: Frames in 1,000 seconds.
      - id: bit_rate
        type: u4
        doc: The average, or 0.
      - id: features
        size: 48
        doc: Optional hints for the decoder.
  totals:
    doc: The counts and lengths that both versions have.
    meta:
      endian:
        switch-on: is_big_endian
        cases:
          true: be
          _: le
    params:
      - id: is_big_endian
        type: bool
        doc: True in version 2.
    seq:
      - id: num_streams
        type: u1
        doc: All streams.
      - id: num_audio_streams
        type: u1
        doc: Audio streams.
      - id: num_video_streams
        type: u1
        doc: Video streams.
      - id: num_private_streams
        type: u1
        doc: Private streams.
      - id: bytes_per_second
        type: u4
        doc: The movie's data rate.
      - id: longest_audio
        type: u4
        doc: The length of the longest audio stream. One muxer gives milliseconds, but the unit is unconfirmed.
      - id: longest_video
        type: u4
        doc: The length of the longest video stream, likewise.
      - id: num_frames
        type: u4
        doc: The frames of the longest video stream.
