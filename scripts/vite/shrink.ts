// What makes the scripts that a page waits for smaller than the bundler's minifier leaves them.
import MagicString from 'magic-string';
import { minify } from 'terser';
import ts from 'typescript';
import type { Rolldown } from 'vite';

/** By a template's tag, the white space that means nothing, with what takes its place. */
const SPACES: Record<string, [RegExp, (found: string) => string]> = {
  css: [
    /\/\*.*?\*\/\s*|;?\s*\}\s*|\s*[{;,>]\s*|:\s+|\n\s*/gs,
    (found) => (/^\s+$/.test(found) ? ' ' : found.replace(/\/\*.*|;(?=\s*\})|\s/gs, '')),
  ],
  html: [/\n\s*/g, () => ' '],
};

/** The text of a template, between its substitutions. */
const textsOf = (template: ts.TemplateLiteral): ts.TemplateLiteralLikeNode[] =>
  ts.isTemplateExpression(template)
    ? [template.head, ...template.templateSpans.map(({ literal }) => literal)]
    : [template];

export const shrinkTemplates: Rolldown.Plugin = {
  name: 'shrink-templates',
  transform: {
    filter: { id: /src\/main\/.*\.ts$/, code: /\b(css|html)`/ },
    handler(code, id) {
      const edited = new MagicString(code);
      const visit = (node: ts.Node): void => {
        const spaces = ts.isTaggedTemplateExpression(node) && SPACES[node.tag.getText()];
        for (const text of spaces ? textsOf(node.template) : []) {
          const [pattern, shrink] = spaces as (typeof SPACES)[string];
          const start = text.getStart() + 1;
          for (const { 0: found, index } of (text.rawText ?? '').matchAll(pattern))
            edited.update(start + index, start + index + found.length, shrink(found));
        }
        ts.forEachChild(node, visit);
      };
      visit(ts.createSourceFile(id, code, ts.ScriptTarget.Latest, true));
      return { code: edited.toString(), map: edited.generateMap({ hires: 'boundary' }) };
    },
  },
};

/** Terser finds one or two percent more. A licence that several modules repeat is kept once. */
export const shrinkAgain: Rolldown.Plugin = {
  name: 'shrink-again',
  async renderChunk(source) {
    const notices = new Set<string>();
    const isNew = (text: string): boolean => !notices.has(text) && !!notices.add(text);
    const { code = '', map } = await minify(source, {
      module: true,
      ecma: 2020,
      sourceMap: true,
      compress: { passes: 2 },
      format: { comments: (_, { value }) => /[Ii]gnore/.test(value) || (value.includes('@license') && isNew(value)) },
    });
    return { code, map: map as string };
  },
};
