import { readFileSync, writeFileSync } from 'node:fs';
import { render } from '@testing-library/react';
import { crop } from 'offcut';
import * as react from 'offcut/react';
import * as vue from 'offcut/vue';
import { createElement } from 'react';
import { expect, test } from 'vitest';
import { createApp } from 'vue';

const componentsOf = ({ Cropper, Editor, Preview, Input }) => Object.entries({ Cropper, Editor, Preview, Input });

async function expectRendered(container, name) {
  const element = container.querySelector(`offcut-${name.toLowerCase()}`);
  await element.updateComplete;
  expect(element.shadowRoot.querySelector(':not(style)')).not.toBeNull();
}

test.each(componentsOf(react))("React's %s renders and unmounts", async (name, component) => {
  const { container, unmount } = render(createElement(component));
  await expectRendered(container, name);
  unmount();
});

test.each(componentsOf(vue))("Vue's %s renders and unmounts", async (name, component) => {
  const container = document.body.appendChild(document.createElement('div'));
  const app = createApp(component);
  app.mount(container);
  await expectRendered(container, name);
  app.unmount();
});

// The suite puts the photo there, and compares the result.
test('a photo is cropped', async () => {
  const { blob } = await crop(readFileSync('photo.jpg'), { format: 'webp' });
  expect(blob.type).toBe('image/webp');
  writeFileSync('result.webp', Buffer.from(await blob.arrayBuffer()));
});

test('a photo given to an element is refused, since there are no workers', async () => {
  const cropper = document.body.appendChild(document.createElement('offcut-cropper'));
  await expect(cropper.load(new File(['photo'], 'me.jpg'))).rejects.toMatchObject({ code: 'unsupported-environment' });
});
