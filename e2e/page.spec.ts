// The elements in a page that does things to them.
import { expect, test } from './support/field.ts';

test('every property takes the text of its attribute', async ({ field, page }) => {
  await field.open('');
  const { byAttribute, byProperty } = await page.evaluate(async () => {
    const { modules } = await (await fetch('/dist/custom-elements.json')).json();
    const found = { byAttribute: {}, byProperty: {} };
    for (const { tagName, attributes } of modules[0].declarations) {
      for (const { name, fieldName } of attributes) {
        for (const text of ['', '512', '16:9', '1.5 MB', 'circle', 'attention', 'rotate flip']) {
          const [first, second] = [0, 1].map(() => document.createElement(tagName));
          if (name === 'src') continue;
          first.setAttribute(name, text);
          second[fieldName] = text;
          found.byAttribute[`${tagName} ${name}=${text}`] = first[fieldName];
          found.byProperty[`${tagName} ${name}=${text}`] = second[fieldName];
        }
      }
    }
    return found;
  });
  expect(byProperty).toEqual(byAttribute);
  expect(byProperty).toMatchObject({
    'offcut-input width=512': 512,
    'offcut-input max-bytes=1.5 MB': 1_500_000,
    'offcut-input required=': true,
    'offcut-cropper aspect=16:9': 16 / 9,
    'offcut-cropper shape=512': { radius: 512 },
    'offcut-editor tools=rotate flip': ['rotate', 'flip'],
    'offcut-preview for=512': '512',
  });
});
