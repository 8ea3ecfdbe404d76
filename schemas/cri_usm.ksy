meta:
  id: cri_usm
  title: CRI USM (Sofdec2) movie
  application: CRI Middleware
  file-extension: usm
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
doc: |
  A run of chunks. The first, `CRID`, lists the streams. Each stream then has a
  header, perhaps metadata, and its data, and a mark ends each of those parts.
  Headers and metadata are @UTF tables. Data is sorted by time.
seq:
  - id: chunks
    type: chunk
    repeat: eos
    doc: The whole file.
types:
  chunk:
    doc: A table, a mark, a picture, some sound or a subtitle.
    seq:
      - id: head
        type: chunk_header
        doc: Whose chunk it is, and when it is due.
      - id: unused
        size: head.ofs_payload - 24
        doc: Nothing in any known file.
      - id: payload
        size: head.len_rest.as<s8> - (head.ofs_payload.as<s8> + head.len_padding.as<s8>).as<s8>
        doc: The content. Nothing says whether it is masked.
      - id: padding
        size: head.len_padding
        doc: Zeros, up to a multiple of 32 bytes or more.
  chunk_header:
    doc: The first 32 bytes of a chunk.
    seq:
      - id: tag
        type: str
        size: 4
        encoding: ASCII
        doc: '`CRID`, `@SFV` for video, `@ALP` for alpha, `@SFA` for audio, `@SBT` for subtitles or `@CUE` for cue points.'
      - id: len_rest
        type: u4
        doc: The chunk's size, less these 8 bytes.
      - id: ofs_payload
        type: u2
        doc: Counted from byte 8, and so 24.
      - id: len_padding
        type: u2
        doc: The bytes after the payload.
      - id: channel
        type: u1
        doc: Tells streams with the same tag apart.
      - id: reserved
        size: 2
        doc: Zeros.
      - id: kind
        type: u1
        doc: 0 for data, 1 for a header, 2 for an end mark, and 3 for metadata.
      - id: time
        type: u4
        doc: When it is due. Pictures and sound count 2,997 to a second, whatever `rate` says. Subtitles count `rate`.
      - id: rate
        type: u4
        doc: For pictures, a hundred times their rate.
      - id: reserved_end
        size: 8
        doc: Zeros.
  subtitles:
    doc: The payloads of an `@SBT` stream, joined.
    seq:
      - id: records
        type: subtitle
        repeat: eos
        doc: Those of all languages, by their start.
  subtitle:
    doc: One line or a few, in one language.
    meta:
      endian: le
    seq:
      - id: language
        type: u4
        doc: A number that the game chooses by.
      - id: ticks_per_second
        type: u4
        valid:
          min: 1
        doc: The unit of the two times.
      - id: start
        type: u4
        doc: When it appears.
      - id: duration
        type: u4
        doc: How long it stays.
      - id: len_text
        type: u4
        doc: The size of the text.
      - id: text
        size: len_text
        doc: In an encoding that only the game knows, and not always ended by a zero.
enums:
  video_codec:
    1:
      id: mpeg_1
      doc: The `mpeg_codec` of a video header for MPEG-1.
    5:
      id: h264
      doc: H.264, in Annex B form.
    9:
      id: vp9
      doc: VP9, with the headers of an IVF file.
  audio_codec:
    2:
      id: adx
      doc: The `audio_codec` of an audio header for ADX. Old files have no such column.
    4:
      id: hca
      doc: HCA, whose header is repeated as metadata.
