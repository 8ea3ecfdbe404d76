import ts from 'typescript';
import { workspacePath } from '../host/workspace.js';

function readCompilerOptions(): ts.CompilerOptions {
  const path = workspacePath('tsconfig.json');
  const file = ts.readJsonConfigFile(path, (name) => ts.sys.readFile(name));
  return ts.parseJsonSourceFileConfigFileContent(file, ts.sys, workspacePath(), {}, path).options;
}

/**
 * A program in which each source file is replaced by the declarations that it compiles to. Bodies are gone and inferred
 * types are written out, as a user of the packages sees them.
 */
export function declarationProgram(entries: string[]): ts.Program {
  const options = { ...readCompilerOptions(), noEmit: false, emitDeclarationOnly: true };
  const declarations = new Map<string, string>();
  const { diagnostics } = ts
    .createProgram(entries, options)
    .emit(undefined, (_name, text, _mark, _onError, sources) => {
      for (const { fileName } of sources ?? []) declarations.set(fileName, text);
    });
  const host = ts.createCompilerHost(options);
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, host));
  host.readFile = (name) => declarations.get(name) ?? ts.sys.readFile(name);
  return ts.createProgram(entries, options, host);
}
