/** @jest-environment jsdom */
const { render } = require('@testing-library/react');
const react = require('offcut/react');
const vue = require('offcut/vue');
const { createElement } = require('react');
const { createApp } = require('vue');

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

test.each(['core', 'upload', 'all', 'locales/de'])('offcut/%s loads', (name) => {
  expect(() => require(`offcut/${name}`)).not.toThrow();
});

test('a crop says which environment it needs', async () => {
  await expect(require('offcut').crop(new Uint8Array(9))).rejects.toMatchObject({ code: 'unsupported-environment' });
});

test('a photo given to an element is refused, since there are no workers', async () => {
  const cropper = document.body.appendChild(document.createElement('offcut-cropper'));
  await expect(cropper.load(new File(['photo'], 'me.jpg'))).rejects.toMatchObject({ code: 'unsupported-environment' });
});
