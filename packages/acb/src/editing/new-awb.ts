import { type ByteSink, checkLimit, CrikitError, type PackPlan, type TaskOptions, toSource } from '@crikit/core';
import { copyWithProgress } from '@crikit/core/internal';
import { FORMAT, layOutAwb } from '../awb-index.js';
import { factsOf } from './wave-facts.js';

/** What CRI's tools write today. */
const USUAL_FORM = { version: 2, lenOffset: 4, lenId: 2, alignment: 32, subkey: 0 };

/** Writes a new AWB. If every file is named by a number, that is its id, and otherwise the ids are 0, 1 and so on. */
export async function packAwb({ entries }: PackPlan, sink: ByteSink, options: TaskOptions = {}): Promise<void> {
  const numbers = entries.map(({ fileName }) => Number(/^\d+(?=\.|$)/.exec(fileName ?? '')?.[0]));
  const areIds = numbers.every((number, at) => number > (at > 0 ? numbers[at - 1] : -1));
  const waves = entries.map(({ source }, at) => ({
    id: areIds ? numbers[at] : at,
    source: source ?? toSource(new Uint8Array()),
  }));
  checkLimit("the last waveform's id", waves.at(-1)?.id ?? 0, 0xfffe, { format: FORMAT });
  for (const [at, { source }] of waves.entries())
    if (!(await factsOf(source)))
      options.onWarning?.(
        new CrikitError(
          'unsupported',
          `${entries[at].fileName ?? `file ${at}`} is neither ADX nor HCA, and is stored as it is`,
          { format: FORMAT },
        ),
      );
  await copyWithProgress(layOutAwb(USUAL_FORM, waves), sink, options);
}
