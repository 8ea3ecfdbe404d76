export * from './adx/index.js';
