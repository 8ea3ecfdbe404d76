// The hot steps of coding an HCA frame. The twins, which explain them, are in src/kernel/plain-coder.ts.
export { choose } from './choose';
export { measure } from './measure';
export { price } from './price';
export { pack, quantize } from './quantize';
