import { render } from '@testing-library/react';
import { Input } from 'offcut/react';
import { createElement } from 'react';
import { expect, test } from 'vitest';

test('the field offers to choose a photo', async () => {
  const { container } = render(createElement(Input, { name: 'avatar', aspect: 1 }));
  const field = container.querySelector('offcut-input');
  await field.updateComplete;
  expect(field.shadowRoot.textContent).toContain('Choose a photo');
});
