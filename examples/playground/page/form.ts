import { demos } from '../demos/index.js';
import { fieldsOf } from '../model/demo.js';
import type { Field } from '../model/fields.js';
import type { State } from '../model/link.js';
import type { Problem } from '../model/play.js';
import { byId, create, say } from './dom.js';

// Keeps phones from correcting marbles into prose.
const AS_TYPED = { autocomplete: 'off', autocapitalize: 'off', autocorrect: 'off', spellcheck: 'false' };

export function buildForm({ operator, texts }: State): void {
  const demo = demos[operator];
  const fields = fieldsOf(demo);
  const build = (field: Field): HTMLElement =>
    buildField(field, texts[field.name] ?? '', demo.options.includes(field));
  // Streams stand together, so that their frames line up.
  byId('streams').replaceChildren(...fields.filter(({ control }) => control === 'marbles').map(build));
  byId('settings').replaceChildren(...fields.filter(({ control }) => control !== 'marbles').map(build));
  byId<HTMLSelectElement>('operator').value = operator;
}

export function readForm(): State {
  const texts = Object.fromEntries(controls().map(({ name, value }) => [name, value]));
  return { operator: byId<HTMLSelectElement>('operator').value, texts };
}

export function markProblems(problems: Problem[]): void {
  for (const control of controls()) {
    const problem = problems.find(({ field }) => field === control.name);
    control.setAttribute('aria-invalid', String(problem !== undefined));
    say(byId(`${control.id}-problem`), problem?.message ?? '');
  }
}

function controls(): (HTMLInputElement | HTMLSelectElement)[] {
  return [...byId('fields').querySelectorAll<HTMLInputElement | HTMLSelectElement>('input, select')];
}

function buildField({ name, hint, control }: Field, text: string, optional: boolean): HTMLElement {
  const id = `field-${name}`;
  const attributes = { id, name, 'aria-describedby': `${id}-problem ${id}-hint` };
  const unset = optional ? 'not set' : '';
  const input =
    typeof control === 'string'
      ? create('input', { ...attributes, ...AS_TYPED, placeholder: unset })
      : create('select', attributes, ...buildChoices(control.choices, text, unset));
  input.value = text;
  return create(
    'div',
    { class: 'field' },
    create('label', { for: id }, name),
    input,
    create('p', { id: `${id}-problem`, class: 'problem', 'aria-live': 'polite' }),
    create('p', { id: `${id}-hint`, class: 'hint' }, hint),
  );
}

function buildChoices(choices: string[], chosen: string, unset: string): HTMLElement[] {
  // A link's unknown choice is listed too, so that it gets a message instead of vanishing.
  const values = new Set([...(unset ? [''] : []), ...choices, chosen]);
  return [...values].map((value) => create('option', { value }, value.slice(0, 40) || unset));
}
