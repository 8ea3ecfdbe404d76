meta:
  id: cri_aix
  title: CRI AIX layered audio
  application: CRI Middleware
  file-extension: aix
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
doc: |
  Several ADX files interleaved in packets. Layers play together and segments
  play in turn. The payloads of one layer in one segment make a complete ADX,
  which may be encrypted.

  No field holds a loop. With two or three segments the second loops, and with
  four or five the third through the last but one. For 5.1 sound the three
  stereo layers are front, rear, and centre with LFE.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/aix.c
seq:
  - id: magic
    contents: AIXF
    doc: The signature.
  - id: len_header
    type: u4
    doc: The bytes of header that follow this field. They end in `(c)CRI`, usually at 0x1800.
  - id: version
    type: u4
    doc: 0x01000014 in every known file.
  - id: alignment
    type: u4
    doc: What segments are padded to, 0x800.
  - id: reserved_1
    size: 8
    doc: Zeros.
  - id: num_segments
    type: u2
    valid:
      min: 1
      max: 1024
    doc: The number of segments.
  - id: reserved_2
    size: 6
    doc: Zeros.
  - id: segments
    type: segment
    repeat: expr
    repeat-expr: num_segments
    doc: The segments, in playing order.
  - id: stream_table
    size: 16
    doc: Starts with the byte 1. Its meaning is unknown.
  - id: num_layers
    type: u1
    valid:
      min: 1
    doc: The number of layers.
  - id: reserved_3
    size: 7
    doc: Zeros.
  - id: layers
    type: layer
    repeat: expr
    repeat-expr: num_layers
    doc: The layers, in channel order.
types:
  segment:
    doc: A stretch of time.
    seq:
      - id: ofs_body
        type: u4
        doc: Where its packets start.
      - id: len_body
        type: u4
        doc: The size of its packets, the closing one included.
      - id: num_samples
        type: u4
        doc: Samples a channel.
      - id: sample_rate
        type: u4
        doc: Samples a second. 0 means the first segment's.
    instances:
      body:
        io: _root._io
        pos: ofs_body
        size: len_body
        type: packet_list
        doc: Its packets, read on first use.
  layer:
    doc: A group of channels.
    seq:
      - id: sample_rate
        type: u4
        doc: Samples a second.
      - id: num_channels
        type: u1
        doc: Channels, usually 2.
      - id: reserved
        size: 3
        doc: Zeros.
  packet_list:
    doc: The packets of one segment.
    seq:
      - id: packets
        type: packet
        repeat: until
        repeat-until: _.header.tag == tag::end or _io.eof
        doc: The layers' packets in turn, and last an `AIXE` that pads to the alignment.
  packet:
    doc: A piece of one layer, or the padding that closes a segment.
    seq:
      - id: header
        type: packet_header
        doc: What the packet holds.
      - id: payload
        size: header.len_payload.as<s4>
        if: header.tag == tag::data
        doc: The next bytes of the layer's ADX.
      - id: padding
        size: 'header.len_rest.as<s8> - (header.tag == tag::data ? (8 + header.len_payload.as<s8>).as<s8> : 0.as<s8>)'
        doc: Zeros, if any.
  packet_header:
    doc: 16 bytes for data, and 8 for the end of a segment.
    seq:
      - id: tag
        type: u4
        enum: tag
        valid:
          any-of:
            - tag::data
            - tag::end
        doc: '`AIXP` or `AIXE`.'
      - id: len_rest
        type: u4
        doc: The bytes of the packet that follow this field.
      - id: layer
        type: u1
        if: tag == tag::data
        doc: The layer, from 0.
      - id: num_layers
        type: u1
        if: tag == tag::data
        doc: The number of layers, again.
      - id: len_payload
        type: u2
        if: tag == tag::data
        valid:
          max: 'len_rest > 0xffff + 8 ? 0xffff.as<u2> : (len_rest - 8).as<u2>'
        doc: The size of the payload.
      - id: sequence
        type: s4
        if: tag == tag::data
        doc: Counts the layer's packets from 0. -1 marks the ADX header and -2 its footer.
enums:
  tag:
    0x41495850: data
    0x41495845: end
