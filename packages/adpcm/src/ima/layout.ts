import { CrikitError } from '@crikit/core';
import { AN_OBJECT, checkOptions, listOf, oneOf } from '@crikit/core/internal';
import { type ImaRounding, type ImaState, MAX_STEP_INDEX } from './tables.js';

/** How a raw IMA stream is laid out, and where it starts from. */
export interface ImaOptions {
  /** Each channel's state, which is updated for the next call. By default there is one channel, starting from zero. */
  states?: ImaState[];
  /** Which half of a byte comes first. The default is `low`. */
  firstNibble?: 'low' | 'high';
  /** How many bytes each channel has in turn. The default is 1; WAV has 4. */
  interleave?: number;
  /** The default is `standard`. Where state carries on, the wrong one makes the signal drift. */
  rounding?: ImaRounding;
}

/** The options with their defaults, checked. */
export function resolveLayout(options: ImaOptions): Required<ImaOptions> {
  checkOptions(options, {
    states: listOf(AN_OBJECT),
    firstNibble: oneOf('low', 'high'),
    rounding: oneOf('standard', 'multiply'),
  });
  const {
    states = [{ sample: 0, stepIndex: 0 }],
    firstNibble = 'low',
    interleave = 1,
    rounding = 'standard',
  } = options;
  const odd = states.find(
    ({ stepIndex }) => !(Number.isInteger(stepIndex) && stepIndex >= 0 && stepIndex <= MAX_STEP_INDEX),
  );
  if (odd)
    throw new CrikitError('argument', `the step index is ${odd.stepIndex}, and must be from 0 to ${MAX_STEP_INDEX}`, {
      format: 'ima',
    });
  if (states.length === 0 || !Number.isInteger(interleave) || interleave < 1) {
    throw new CrikitError('argument', `${states.length} channels cannot take turns of ${interleave} bytes`, {
      format: 'ima',
    });
  }
  return { states, firstNibble, interleave: states.length === 1 ? 1 : interleave, rounding };
}
