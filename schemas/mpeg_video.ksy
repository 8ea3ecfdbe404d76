meta:
  id: mpeg_video
  title: MPEG-1 and MPEG-2 video headers
  file-extension:
    - m1v
    - m2v
  xref:
    iso:
      - 11172-2
      - 13818-2
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
  bit-endian: be
doc: |
  One start code of a video stream, and as much of the header after it as a
  muxer needs. Nothing gives a header's length, so a reader searches for the
  bytes 00 00 01 and reads this type there. It never takes more than 12 bytes.
seq:
  - id: prefix
    contents: [0, 0, 1]
    doc: Begins every start code.
  - id: code
    type: u1
    enum: start_code
    doc: What follows. 0x01 to 0xAF are slices of a picture.
  - id: sequence
    type: sequence_header
    if: code == start_code::sequence
    doc: Starts the stream, and may be repeated.
  - id: group
    type: group_header
    if: code == start_code::group
    doc: Starts a group of pictures.
  - id: picture
    type: picture_header
    if: code == start_code::picture
    doc: Starts a frame or, in MPEG-2, perhaps one field.
  - id: extension
    type: extension
    if: code == start_code::extension
    doc: MPEG-2's additions to the header before it.
types:
  sequence_header:
    doc: The picture size and frame rate. Quantiser matrices may follow.
    seq:
      - id: width
        type: b12
        doc: In pixels.
      - id: height
        type: b12
        doc: In pixels.
      - id: aspect_ratio_code
        type: b4
        doc: The shape of a pixel in MPEG-1, and of the picture in MPEG-2.
      - id: frame_rate_code
        type: b4
        doc: From 1, 24000/1001, 24, 25, 30000/1001, 30, 50, 60000/1001 and 60.
      - id: bit_rate
        type: b18
        doc: In units of 400 bits a second. All ones means that it varies.
  group_header:
    doc: Temporal references count from 0 again after it.
    seq:
      - id: time_code
        type: b25
        doc: Hours, minutes, seconds and pictures, for editing.
      - id: is_closed
        type: b1
        doc: Whether its first B pictures do without the group before.
      - id: is_broken_link
        type: b1
        doc: Whether the group before is missing.
  picture_header:
    doc: A picture's place in display order, and its kind.
    seq:
      - id: temporal_reference
        type: b10
        doc: Its place in its group in display order, modulo 1,024. Two fields of a frame share one.
      - id: coding_type
        type: b3
        enum: coding_type
        doc: How it is predicted.
  extension:
    doc: Only the two kinds that affect timing are described.
    seq:
      - id: kind
        type: b4
        doc: 1 extends the sequence header and marks MPEG-2; 8 extends a picture header.
      - id: profile_and_format
        type: b11
        if: kind == 1
        doc: Profile, level, whether the sequence is progressive, and the chroma format.
      - id: width_high
        type: b2
        if: kind == 1
        doc: Bits 13 and 12 of the width.
      - id: height_high
        type: b2
        if: kind == 1
        doc: Bits 13 and 12 of the height.
      - id: rate_and_buffer
        type: b22
        if: kind == 1
        doc: The top bits of the bit rate and the buffer size, and the low-delay flag.
      - id: frame_rate_numerator
        type: b2
        if: kind == 1
        doc: The frame rate is multiplied by this plus 1.
      - id: frame_rate_denominator
        type: b5
        if: kind == 1
        doc: The frame rate is divided by this plus 1.
      - id: motion_and_precision
        type: b18
        if: kind == 8
        doc: The ranges of motion vectors, and the precision of DC coefficients.
      - id: picture_structure
        type: b2
        if: kind == 8
        doc: 1 for the top field, 2 for the bottom field, and 3 for a whole frame.
      - id: is_top_field_first
        type: b1
        if: kind == 8
        doc: Which field is shown first. In a progressive sequence it makes a repeated frame show three times.
      - id: coding_flags
        type: b5
        if: kind == 8
        doc: How the picture is predicted, quantised and scanned.
      - id: repeats_first_field
        type: b1
        if: kind == 8
        doc: Whether the frame stays for three fields, as in pulldown. In a progressive sequence it is shown twice.
enums:
  start_code:
    0x00: picture
    0xb2: user_data
    0xb3: sequence
    0xb5: extension
    0xb7: sequence_end
    0xb8: group
  coding_type:
    1: intra
    2: predicted
    3: bidirectional
    4: dc_only
