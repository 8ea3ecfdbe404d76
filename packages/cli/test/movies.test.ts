import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import {
  CLI_PATH,
  decodeWithFfmpeg,
  describeWithPrograms,
  expectSameBytes,
  ffmpeg,
  OPEN_GROUP,
  runProgram,
  snrDb,
  syntheticVideo,
  temporaryFolder,
} from '@crikit/testing';
import { decodeWav, encodeWav } from '@crikit/wav';
import { planExtraction } from 'crikit';
import { folderWith, wavOf } from './folder.js';

const SRT = '1\n00:00:00,100 --> 00:00:00,200\nHello\n\n';
const NO_FFMPEG = { PATH: '' };
const text = (bytes) => Buffer.from(bytes).toString();
const picture = syntheticVideo({ groups: [OPEN_GROUP, OPEN_GROUP] });

async function withMovies(files = {}) {
  const folder = folderWith({
    'v.m1v': picture,
    'a.wav': await wavOf(17_000),
    'dub.wav': await wavOf(17_000, 2, 2),
    'en.srt': SRT,
    ...files,
  });
  folder.succeed('mux --video v.m1v --audio a.wav --subtitles en.srt -o m.usm');
  folder.succeed('mux --video v.m1v --audio a.wav -o m.sfd');
  return folder;
}

describe('a USM', () => {
  test('extracts, and packs again with an edit and a new language', async () => {
    const { succeed, names, read, write, json } = await withMovies();
    succeed('extract m.usm -o x');
    expect(names('x')).toEqual(['@SBT0.sbt', '@SBT0_0.srt', '@SFA0.sfa', '@SFV0.m1v', 'crikit.json']);
    succeed('pack x -o same.usm');
    expectSameBytes(read('same.usm'), read('m.usm'));
    write('x/@SBT0_0.srt', SRT.replace('Hello', 'Hi'));
    write('x/french.srt', SRT.replace('Hello', 'Salut'));
    succeed('pack x -o new.usm');
    expect(['0', '1'].map((at) => succeed(`extract new.usm @SBT0_${at} -o -`).stdout)).toEqual([
      SRT.replace('Hello', 'Hi'),
      SRT.replace('Hello', 'Salut'),
    ]);
    expect(json('verify new.usm --json')[0].ok).toBe(true);
  });

  test('is masked, dubbed by apply with no key, and unmasked', async () => {
    const { succeed, json, read } = await withMovies({
      'mod/@SFA0.wav': await wavOf(17_000, 2, 2),
      'mod/@SBT0_0.srt': SRT.replace('Hello', 'Hi'),
    });
    succeed('encrypt m.usm --key 0x00112233445566 -o masked.usm');
    expect(json('key masked.usm --json')).toMatchObject([{ key: String(0x112233445566), settled: true }]);
    succeed('apply masked.usm mod -o dubbed.usm');
    succeed('apply m.usm mod -o plain.usm');
    succeed('decrypt dubbed.usm -o back.usm');
    expectSameBytes(read('back.usm'), read('plain.usm'));
    succeed('extract dubbed.usm -o x');
    expectSameBytes(read('x/@SFV0.m1v'), picture);
    succeed('pack x -o again.usm');
    expectSameBytes(read('again.usm'), read('dubbed.usm'));
  });

  test('is muxed like one that is called .sfd', async () => {
    const { succeed, write, read, json, run } = await withMovies();
    write('op.sfd', read('m.usm'));
    succeed('mux --video v.m1v --audio dub.wav --like op.sfd -o new.sfd');
    expect(json('list new.sfd --json').map(({ id }) => id)).toEqual(['@SFV0', '@SFA0', '@SBT0', '@SBT0_0']);
    expect(run('mux --video v.m1v --subtitles en.srt -o no.sfd').stderr).toMatch(/SFD has no subtitles/);
  });
});

test('extracting an SFD reads it once', async () => {
  const { read } = await withMovies({ 'v.m1v': syntheticVideo({ groups: [OPEN_GROUP], bodyBytes: () => 900_000 }) });
  const [file, streams] = [read('m.sfd'), new Map()];
  let total = 0;
  const source = {
    size: file.length,
    read: async (offset, length) => (
      (total += Math.min(length, file.length - offset)),
      file.subarray(offset, offset + length)
    ),
  };
  const onBytes = async (id, parts) => streams.set(id, Buffer.concat([streams.get(id) ?? Buffer.alloc(0), ...parts]));
  const { files } = await planExtraction(source, { onBytes });
  await files.at(-1).write({ write: async () => {} });
  expectSameBytes(streams.get('0xE0'), read('v.m1v'));
  expect(total / file.length).toBeLessThan(1.1);
});

test.each([
  ['replace m.usm @SFV0 edit.mp4 -o out.usm', /ffmpeg -i edit.mp4 .* -c:v mpeg1video .* -g 6 .* video.m1v/],
  ['replace m.sfd 0xE0 edit.mp4 -o out.sfd', /ffmpeg -i edit.mp4 .*pad=320:240/],
  ['decode m.sfd -o out.mp4', /ffmpeg .* movie.mp4/],
])('without FFmpeg, %s gives the command', async (line, command) => {
  const { run, names } = await withMovies({ 'edit.mp4': '\0\0\0\x18ftypisom' });
  expect(run(line, undefined, NO_FFMPEG)).toMatchObject({ status: 1, stderr: expect.stringMatching(command) });
  expect(names().filter((name) => /^out|part$/.test(name))).toEqual([]);
});

describeWithPrograms(['sh'], 'an FFmpeg that goes wrong', () => {
  async function withFake(script) {
    const folder = await withMovies({
      'edit.mp4': '\0\0\0\x18ftypisom',
      'bin/ffmpeg': `#!/bin/sh\nfor last; do :; done\necho half > "\${last#file:}"\n${script}\n`,
    });
    chmodSync(join(folder.cwd, 'bin/ffmpeg'), 0o755);
    return {
      ...folder,
      env: { PATH: join(folder.cwd, 'bin') + delimiter + process.env.PATH, TMPDIR: temporaryFolder() },
    };
  }
  const LINE = 'replace m.usm @SFV0 edit.mp4 -o out.usm';

  test.each([
    ['echo "out of cheese" >&2; exit 1', /FFmpeg failed: out of cheese/],
    ['echo "so far" >&2; kill -9 $$', /FFmpeg was stopped: so far/],
    ['exit 0', /did not write the video/],
  ])('%s leaves nothing', async (script, message) => {
    const { run, names, env } = await withFake(script);
    expect(run(LINE, undefined, env)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    expect([names().filter((name) => /^out|part$/.test(name)), readdirSync(env.TMPDIR)]).toEqual([[], []]);
  });

  test('is stopped with crikit', async () => {
    const { cwd, env, read } = await withFake('echo $$ > pid; kill -INT $PPID; exec sleep 60');
    const [, signal] = await once(
      spawn(process.execPath, [CLI_PATH, ...LINE.split(' ')], { cwd, env, stdio: 'ignore' }),
      'exit',
    );
    expect([signal, readdirSync(env.TMPDIR)]).toEqual(['SIGINT', []]);
    // It may linger as a zombie, if nothing here reaps orphans.
    expect(
      text(runProgram('sh', ['-c', `sleep 0.2; cat /proc/${text(read('pid')).trim()}/cmdline 2>/dev/null || true`])),
    ).toBe('');
  });
});

describeWithPrograms(['ffmpeg', 'ffprobe'], 'with FFmpeg', () => {
  const made = (line) => ffmpeg(...`${line} -`.split(' '));
  const probe = (folder, file, entries) =>
    JSON.parse(
      text(
        runProgram('ffprobe', [
          '-v',
          'error',
          '-count_frames',
          '-show_entries',
          entries,
          '-of',
          'json',
          join(folder.cwd, file),
        ]),
      ),
    );
  const edit = () =>
    made('-f lavfi -i color=white:s=200x50:r=30:d=1 -f lavfi -i sine=d=1 -pix_fmt yuv420p -c:a flac -f matroska');

  test.each([
    ['sfd', '0xE0', 'mpeg1video', '-c:v mpeg1video -bf 2 -f mpeg1video'],
    ['sfd', '0xE0', 'mpeg2video', '-c:v mpeg2video -f mpeg2video'],
    ['usm', '@SFV0', 'h264', '-sc_threshold 0 -f h264'],
    ['usm', '@SFV0', 'vp9', '-c:v libvpx-vp9 -cpu-used 8 -f ivf'],
  ])('any video goes into an %s at %s as %s, and comes out as an MP4', async (kind, id, codec, flags) => {
    const name = "-a:b'%d$(x).mkv";
    const folder = folderWith({
      v: made(`-f lavfi -i testsrc2=160x120:r=25:d=1 -pix_fmt yuv420p -g 6 ${flags}`),
      [name]: edit(),
      'a.wav': await wavOf(44100),
    });
    folder.succeed(`mux --video v --audio a.wav a.wav -o m.${kind}`);
    expect(folder.succeed(['replace', '-o', `n.${kind}`, '--', `m.${kind}`, id, name]).stderr).toMatch(
      /^running: ffmpeg -i "file:-a:b/,
    );
    folder.succeed(`verify n.${kind} --like m.${kind}`);
    folder.write('new', folder.succeed(`extract n.${kind} ${id} -o -`).bytes);
    const { streams, packets } = probe(folder, 'new', 'stream=codec_name,width,height,nb_read_frames:packet=flags');
    expect(streams).toMatchObject([{ codec_name: codec, width: 160, height: 120, nb_read_frames: '25' }]);
    expect([...packets.keys()].filter((at) => packets[at].flags.startsWith('K'))).toEqual([0, 6, 12, 18, 24]);
    const grey = ffmpeg('-i', join(folder.cwd, 'new'), ...'-frames:v 1 -pix_fmt gray -f rawvideo -'.split(' '));
    expect([20, 60, 100].map((row) => grey[160 * row + 80] > 128)).toEqual([false, true, false]);

    folder.succeed(`decode n.${kind} -o out.mp4`);
    expect(probe(folder, 'out.mp4', 'stream=codec_name,nb_read_frames').streams).toMatchObject([
      { codec_name: 'h264', nb_read_frames: '25' },
      { codec_name: 'aac' },
      { codec_name: 'aac' },
    ]);
  });

  test("an editor's file for a whole movie gives its picture and sound, and a track that it kept is left alone", async () => {
    const folder = folderWith({
      v: made('-f lavfi -i testsrc2=160x120:r=25:d=1 -f mpeg1video'),
      'a.wav': await wavOf(44100),
      'mod/a.mkv': edit(),
    });
    for (const name of ['a.sfd', 'b.usm']) folder.succeed(`mux --video v --audio a.wav a.wav -o game/${name}`);
    folder.succeed('decode game/b.usm -o mod/b.mkv');
    expect(folder.succeed('apply game mod -o out').stderr).toMatch(
      /takes the place of 0xE0 and 0xC0; the sound of 0xC1 is kept/,
    );
    const isKept = (path) =>
      Buffer.from(folder.succeed(`extract game ${path} -o -`).bytes).equals(
        folder.succeed(`extract out ${path} -o -`).bytes,
      );
    expect(['a.sfd/0xE0', 'a.sfd/0xC0', 'a.sfd/0xC1', 'b.usm/@SFV0', 'b.usm/@SFA0'].map(isKept)).toEqual([
      false,
      false,
      true,
      false,
      true,
    ]);
  });

  test.each([
    ['stereo', 2],
    ['5.1(side)', 6],
  ])('a %s AC-3 track decodes as in FFmpeg, and is replaced like itself and in step', async (layout, channels) => {
    const track = made(
      `-f lavfi -i anoisesrc=d=0.4:a=0.1:r=48000 -af aformat=channel_layouts=${layout} -b:a 384k -f ac3`,
    );
    const samples = new Int16Array(19_000 * channels).map(
      (_sample, at) => 6000 * Math.sin(Math.floor(at / channels) * 0.004 * (1 + ((at + 3) % channels))),
    );
    const folder = folderWith({
      v: picture,
      't.ac3': track,
      'dub.wav': await encodeWav({ channels, sampleRate: 48000, samples }),
    });
    folder.succeed('mux --video v --audio t.ac3 -o m.sfd');
    folder.succeed('decode m.sfd -o wavs');
    expect((await decodeWav(folder.read('wavs/0xC0.wav'))).samples).toEqual(decodeWithFfmpeg(track));
    expect(folder.json('apply m.sfd wavs --dry-run --json').changes).toMatchObject([{ action: 'unchanged' }]);

    folder.succeed('replace m.sfd 0xC0 dub.wav -o n.sfd');
    folder.write('new.ac3', folder.succeed('extract n.sfd 0xC0 -o -').bytes);
    const form = (file) => probe(folder, file, 'stream=channel_layout,sample_rate,bit_rate').streams;
    expect(form('new.ac3')).toEqual(form('t.ac3'));
    const middle = (values) => values.subarray(1000 * channels, 18_000 * channels);
    expect(snrDb(middle(samples), middle(decodeWithFfmpeg(folder.read('new.ac3'))))).toBeGreaterThan(30);

    rmSync(join(folder.cwd, 'wavs'), { recursive: true });
    expect(folder.run('decode m.sfd --entry 0xC0 -o x.wav', undefined, NO_FFMPEG)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/takes FFmpeg/),
    });
  });
});
