#!/usr/bin/env node
// Committed, unlike the bundle, so that npm can link the command before the first build.
require('../dist/loader.cjs').load('./main.js');
