meta:
  id: cri_aax
  title: CRI AAX segmented sound
  application: CRI Middleware
  file-extension: aax
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
  imports:
    - cri_utf
doc: |
  A sound in one or two segments, which play one after the other. It is an @UTF
  table with a row for each: `data` is a whole ADX or HCA without a loop of its
  own, and `lpflg` is 1 if that segment repeats.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/aax.c
seq:
  - id: table
    type: cri_utf
    doc: The table called `AAX`, or after the codec of its segments.
