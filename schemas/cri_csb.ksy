meta:
  id: cri_csb
  title: CRI CSB cue bank
  application: CRI Middleware
  file-extension: csb
  license: CC0-1.0
  ks-version: '0.11'
  endian: be
  imports:
    - cri_utf
doc: |
  The cue bank that came before ACB. It is an @UTF table whose rows each have a
  `name`, and in `utf` a further table. That of the row `SOUND_ELEMENT` has a row
  for each sound:

  - `name` is what the synths call it.
  - `data` is an AAX, or another table around a sound in the codec `fmt`.
  - `nch`, `sfreq` and `nsmpl` are its channels, sample rate and length.
  - `stmflg` is 1 if it has no `data`, and is streamed from the CPK beside the
    bank, in which `name` is its path.
doc-ref: https://github.com/vgmstream/vgmstream/blob/master/src/meta/csb.c
seq:
  - id: table
    type: cri_utf
    doc: The table called `TBLCSB`.
enums:
  codec:
    0: adx
    2: ahx
    4: wii_adpcm
    6: hca
