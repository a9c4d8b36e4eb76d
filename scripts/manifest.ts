// Writes dist/custom-elements.json, from which editors and tools learn the elements' attributes, events and parts.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as analyzer from '@custom-elements-manifest/analyzer';
import type { Attribute, ClassDeclaration, ClassField, CustomElement, Package } from 'custom-elements-manifest/schema';
import { declarationsOf, type ElementClass } from '../src/main/adapters/settings.ts';
import * as entry from '../src/main/elements/index.ts';

type Declaration = ClassDeclaration & CustomElement;

// The analyser's types leave out these two exports.
const { create, ts } = analyzer as unknown as {
  create(input: { modules: unknown[] }): Package;
  ts: typeof import('typescript');
};

const FOLDER = 'src/main/elements';
const MODULE = 'dist/elements.js';
/** What Lit and the browser call. */
const CALLBACK = /Callback$|^requestUpdate$/;

const sources = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `${FOLDER}/${name.replaceAll('\\', '/')}`)
  .map((path) => ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true));

/** Keeps what a user can reach. The analyser cannot read computed property declarations, so the class is asked. */
function describe(found: Declaration): Declaration {
  const members = (found.members ?? [])
    .filter((member) => (member.privacy ?? 'public') === 'public' && !member.static && !CALLBACK.test(member.name))
    .map(({ inheritedFrom: _, ...member }) => member);
  const attributes = Object.entries(declarationsOf(Reflect.get(entry, found.name) as ElementClass))
    .filter(([, { attribute }]) => attribute !== false)
    .map(([fieldName, { attribute }]): Attribute => {
      const { description, type } = members.find(({ name }) => name === fieldName) as ClassField;
      return { name: typeof attribute === 'string' ? attribute : fieldName, fieldName, description, type };
    });
  return { ...found, superclass: { name: 'LitElement', package: 'lit' }, members, attributes };
}

const declarations = create({ modules: sources })
  .modules.flatMap((module) => (module.declarations ?? []) as Declaration[])
  .filter(({ tagName }) => tagName)
  .map(describe)
  // From the simplest element to the fullest, wherever their files lie.
  .sort((a, b) => (a.attributes?.length ?? 0) - (b.attributes?.length ?? 0));

// The editor passes on the events, slots and looks of the cropper inside it.
const [cropper, editor] = ['offcut-cropper', 'offcut-editor'].map((tag) =>
  declarations.find(({ tagName }) => tagName === tag),
) as [Declaration, Declaration];
for (const key of ['events', 'slots', 'cssParts', 'cssProperties'] as const) {
  Object.assign(editor, { [key]: [...(cropper[key] ?? []), ...(editor[key] ?? [])] });
}

const manifest: Package = {
  schemaVersion: '1.0.0',
  modules: [
    {
      kind: 'javascript-module',
      path: MODULE,
      declarations,
      exports: declarations.flatMap(({ name, tagName }) => [
        { kind: 'js', name, declaration: { name, module: MODULE } },
        { kind: 'custom-element-definition', name: tagName as string, declaration: { name, module: MODULE } },
      ]),
    },
  ],
};
writeFileSync('dist/custom-elements.json', `${JSON.stringify(manifest, null, 2)}\n`);
