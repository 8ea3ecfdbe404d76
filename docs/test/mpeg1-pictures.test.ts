import { expect, jest, test } from '@jest/globals';
import { toSource } from '@crikit/core';
import { describeWithPrograms, runProgram } from '@crikit/testing';
import { scanVideo } from '@crikit/video';
import JSMpeg from '@cycjimmy/jsmpeg-player';
import { mpeg1Pictures } from '../playground/worker/mpeg1-pictures.js';

const [WIDTH, HEIGHT] = [160, 128];
const ffmpeg = (line: string, input?: Uint8Array): Buffer =>
  runProgram('ffmpeg', `-v error ${line} -`.split(' '), { input });
const clip = (options: string): Buffer =>
  ffmpeg(`-f lavfi -i testsrc=size=${WIDTH}x${HEIGHT} -frames:v 5 -q:v 4 ${options}-f mpeg1video`);

describeWithPrograms(['ffmpeg'], 'MPEG-1 pictures', () => {
  test("are FFmpeg's, also where a header goes back to the standard matrices", async () => {
    const bytes = Buffer.concat([clip(`-intra_matrix 8${',4'.repeat(63)} `), clip('')]);
    const expected = ffmpeg('-f mpegvideo -i - -vsync 0 -f rawvideo -pix_fmt yuv420p', bytes);
    let luma: number[] = [];
    Object.assign(globalThis, { OffscreenCanvas: Object, createImageBitmap: () => null });
    const renderer = { resize: () => undefined, render: (plane: Uint8Array) => (luma = [...plane]) };
    jest.spyOn(JSMpeg.Renderer, 'Canvas2D').mockImplementation(() => renderer);
    const video = await scanVideo(bytes);
    if (!video) throw new Error('this is no video');

    const show = mpeg1Pictures(toSource(bytes), video);
    expect(video.pictures).toHaveLength(10);
    for (const index of video.pictures.keys()) {
      await show(0, index);
      const theirs = expected.subarray(index * WIDTH * HEIGHT * 1.5);
      expect(luma).toHaveLength(WIDTH * HEIGHT);
      expect(luma.reduce((sum, value, at) => sum + (value - theirs[at]) ** 2, 0) / luma.length).toBeLessThan(1);
    }
  });
});
