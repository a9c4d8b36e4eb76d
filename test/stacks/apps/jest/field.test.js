/** @jest-environment jsdom */
const { render } = require('@testing-library/react');
const { Input } = require('offcut/react');
const { createElement } = require('react');

test('the field offers to choose a photo', async () => {
  const { container } = render(createElement(Input, { name: 'avatar', aspect: 1 }));
  const field = container.querySelector('offcut-input');
  await field.updateComplete;
  expect(field.shadowRoot.textContent).toContain('Choose a photo');
});
