meta:
  id: mpeg_system_stream
  title: MPEG-1 system stream and MPEG-2 program stream
  file-extension:
    - mpg
    - mpeg
  xref:
    iso:
      - 11172-1
      - 13818-1
    wikipedia: MPEG_program_stream
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
  bit-endian: be
doc: |
  Audio and video streams cut into packets and interleaved. A pack is a pack
  header and the packets after it. The stream is described here as a flat list
  of units that each begin with a start code, because some files have no pack
  headers, and so that a reader can take one unit at a time.
seq:
  - id: units
    type: unit
    repeat: until
    repeat-until: _.is_end or _io.size - _io.pos < 4
    doc: Everything up to the end code, or to the end of a file that has none.
types:
  unit:
    doc: A pack header, a system header, a packet or the end code.
    seq:
      - id: prefix
        contents: [0, 0, 1]
        doc: Begins every start code.
      - id: code
        type: u1
        valid:
          min: 0xb9
        doc: |
          0xB9 ends the stream, 0xBA starts a pack and 0xBB a system header. The
          rest are stream ids: 0xBD and 0xBF private data, 0xBE padding, 0xC0 to
          0xDF audio and 0xE0 to 0xEF video.
      - id: pack_header
        type: pack_header
        if: code == 0xba
        doc: Starts a pack.
      - id: system_header
        type: system_header
        if: code == 0xbb
        doc: Declares streams.
      - id: packet
        type: packet(code)
        if: code > 0xbb
        doc: A piece of a stream.
    instances:
      is_end:
        value: code == 0xb9
        doc: Whether this is the end code.
  pack_header:
    doc: 8 bytes in MPEG-1, and 10 or more in MPEG-2.
    seq:
      - id: form
        type: b2
        valid:
          max: 1
        doc: 0 in MPEG-1 and 1 in MPEG-2.
      - id: mpeg_1_marker
        type: b2
        if: form == 0
        valid: 2
        doc: Completes MPEG-1's four fixed bits.
      - id: clock_high
        type: b3
        doc: Bits 32 to 30 of the clock reference.
      - id: marker_1
        type: b1
        doc: Always set, so that no start code can occur by chance.
      - id: clock_middle
        type: b15
        doc: Bits 29 to 15.
      - id: marker_2
        type: b1
        doc: Always set.
      - id: clock_low
        type: b15
        doc: Bits 14 to 0.
      - id: marker_3
        type: b1
        doc: Always set.
      - id: clock_extension
        type: b9
        if: form == 1
        doc: 300ths of a tick.
      - id: marker_4
        type: b1
        doc: Always set.
      - id: mux_rate
        type: b22
        doc: The rate at which the pack arrives, in units of 50 bytes a second.
      - id: marker_5
        type: b1
        doc: Always set.
      - id: reserved
        type: b6
        if: form == 1
        doc: Set bits.
      - id: len_stuffing
        type: b3
        if: form == 1
        doc: How many stuffing bytes follow.
      - id: stuffing
        size: len_stuffing.as<s4>
        if: form == 1
        doc: Bytes of 0xFF.
    instances:
      clock_reference:
        value: clock_high.as<f8> * 1073741824.0 + clock_middle.as<f8> * 32768.0 + clock_low.as<f8>
        doc: When the pack arrives, in ticks of 90 kHz. It is a float because it has 33 bits.
  system_header:
    doc: The bounds that a decoder needs.
    seq:
      - id: len_rest
        type: u2
        valid:
          min: 6
        doc: The bytes that follow this field.
      - id: marker_1
        type: b1
        doc: Always set.
      - id: rate_bound
        type: b22
        doc: The highest `mux_rate`.
      - id: marker_2
        type: b1
        doc: Always set.
      - id: audio_bound
        type: b6
        doc: The number of audio streams.
      - id: is_fixed_rate
        type: b1
        doc: Whether the clock reference rises evenly with the byte position.
      - id: is_constrained
        type: b1
        doc: Whether the stream keeps to the constrained parameters.
      - id: is_audio_locked
        type: b1
        doc: Whether the sample rate is tied to the clock.
      - id: is_video_locked
        type: b1
        doc: Whether the frame rate is tied to the clock.
      - id: marker_3
        type: b1
        doc: Always set.
      - id: video_bound
        type: b5
        doc: The number of video streams.
      - id: reserved
        type: u1
        doc: 0xFF in MPEG-1.
      - id: streams
        type: stream_bound
        repeat: expr
        repeat-expr: (len_rest - 6) / 3
        doc: The streams that are declared.
  stream_bound:
    doc: The buffer that one stream needs.
    seq:
      - id: stream_id
        type: u1
        doc: The stream.
      - id: marker
        type: b2
        doc: Both bits are set.
      - id: is_kibibytes
        type: b1
        doc: Whether the size counts 1,024 bytes instead of 128.
      - id: buffer_size
        type: b13
        doc: The size.
  packet:
    doc: A piece of one stream.
    params:
      - id: stream_id
        type: u1
        doc: The start code's last byte.
    seq:
      - id: len_rest
        type: u2
        doc: The bytes that follow this field.
      - id: header
        type: packet_header
        if: has_header
        doc: Stuffing, buffer size and time stamps.
      - id: payload
        size: >-
          len_payload.as<s8> < (_io.size - _io.pos).as<s8>
          ? len_payload.as<s8> : (_io.size - _io.pos).as<s8>
        doc: The stream's bytes, as far as the file goes. Padding holds 0x0F and then 0xFF.
    instances:
      has_header:
        value: stream_id == 0xbd or (stream_id >= 0xc0 and stream_id <= 0xef)
        doc: Padding and the second private stream have none.
      len_payload:
        value: 'has_header ? (len_rest.as<s4> - header.len_header).as<s4> : len_rest.as<s4>'
        doc: The size that the payload should have.
  packet_header:
    doc: |
      In MPEG-1: stuffing, perhaps a buffer size, and then time stamps or the
      byte 0x0F. In MPEG-2: two bytes of flags, a length, and optional fields of
      which the time stamps come first.
    seq:
      - id: lead
        type: u1
        repeat: until
        repeat-until: _ != 0xff
        doc: Stuffing bytes of 0xFF, and the first byte after them, whose top bits tell what follows.
      - id: buffer_size_low
        type: u1
        if: has_buffer_size
        doc: With the low 6 bits of `lead`, the buffer's scale and size.
      - id: mpeg_2_flags
        type: u1
        if: is_mpeg_2
        doc: Its top two bits tell which time stamps there are.
      - id: len_mpeg_2_fields
        type: u1
        if: is_mpeg_2
        doc: The bytes of optional fields and stuffing that follow.
      - id: late_lead
        type: u1
        if: has_buffer_size or (is_mpeg_2 and mpeg_2_flags >= 0x80)
        doc: The first byte of the time stamps, or 0x0F, where `lead` was something else.
      - id: presentation
        type: time_stamp(stamp_lead)
        if: num_stamps >= 1
        doc: When the first picture or audio frame that starts in this packet is presented.
      - id: decoding_lead
        type: u1
        if: num_stamps == 2
        doc: The first byte of the second time stamp.
      - id: decoding
        type: time_stamp(decoding_lead.as<u1>)
        if: num_stamps == 2
        doc: When that picture is decoded, if that is sooner.
      - id: other_fields
        size: len_mpeg_2_fields.as<s4> - 5 * num_stamps.as<s4>
        if: is_mpeg_2
        doc: MPEG-2's other optional fields, and its stuffing.
    instances:
      is_mpeg_2:
        value: lead.last >> 6 == 2
        doc: Whether the header has MPEG-2's form.
      has_buffer_size:
        value: lead.last >> 6 == 1
        doc: Whether MPEG-1's buffer size is present.
      stamp_lead:
        value: 'has_buffer_size or (is_mpeg_2 and mpeg_2_flags >= 0x80) ? late_lead : lead.last'
        doc: The first byte of the time stamps, wherever it was.
      num_stamps:
        value: >-
          is_mpeg_2 ? (mpeg_2_flags >= 0xc0 ? 2 : mpeg_2_flags >= 0x80 ? 1 : 0)
          : (stamp_lead >> 4 == 3 ? 2 : stamp_lead >> 4 == 2 ? 1 : 0)
        doc: 0, 1 or 2.
      is_well_formed:
        value: is_mpeg_2 or num_stamps > 0 or stamp_lead == 0x0f
        doc: Whether the header ends as one must.
      len_header:
        value: >-
          (lead.size.as<s4> + (is_mpeg_2 ? (2 + len_mpeg_2_fields.as<s4>).as<s4>
          : (has_buffer_size ? 2 : 0).as<s4> + (num_stamps == 2 ? 9 : num_stamps == 1 ? 4 : 0).as<s4>).as<s4>).as<s4>
        doc: The size of all of it.
  time_stamp:
    doc: The last four of a time stamp's five bytes.
    params:
      - id: first_byte
        type: u1
        doc: Holds the top 3 bits, above a marker bit.
    seq:
      - id: middle
        type: u2
        doc: The next 15 bits, above a marker bit.
      - id: low
        type: u2
        doc: The last 15 bits, above a marker bit.
    instances:
      ticks:
        value: ((first_byte >> 1) & 7).as<f8> * 1073741824.0 + (middle >> 1).as<f8> * 32768.0 + (low >> 1).as<f8>
        doc: The time in ticks of 90 kHz. It is a float because it has 33 bits.
