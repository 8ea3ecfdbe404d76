export { createAfs, openAfs, packAfs } from './afs-archive.js';
