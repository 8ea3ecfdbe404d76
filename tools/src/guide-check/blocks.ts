const FENCE = /(?:^<!-- (not run|output) -->\n+)?^```(\w*).*\n([^]*?)^```$/gm;

/** A block of a guide that can be run. */
export interface Block {
  language: 'sh' | 'js' | 'ts';
  /** Its line in the guide. */
  line: number;
  text: string;
  /** What the guide shows it printing. */
  output?: string;
}

/** The blocks to run, in order. `<!-- not run -->` skips the next, and `<!-- output -->` makes it the output of the last. */
export function readBlocks(markdown: string): Block[] {
  const blocks: Block[] = [];
  for (const { 1: mark, 2: language, 3: text, index } of markdown.matchAll(FENCE)) {
    if (mark === 'output') blocks[blocks.length - 1].output = text;
    else if (mark !== 'not run' && (language === 'sh' || language === 'js' || language === 'ts')) {
      blocks.push({ language, text, line: markdown.slice(0, index).split('\n').length });
    }
  }
  return blocks;
}
