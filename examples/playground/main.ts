import { demos } from './demos/index.js';
import { exampleOf, fromFragment, toFragment, type State } from './model/link.js';
import { play } from './model/play.js';
import { byId, create, say } from './page/dom.js';
import { buildForm, markProblems, readForm } from './page/form.js';
import { copyTest, showOutcome } from './page/output.js';

function show(state: State, notice = ''): void {
  const outcome = play(state);
  markProblems(outcome.problems ?? []);
  showOutcome(outcome);
  say(byId('notice'), notice);
}

function openLink(): void {
  const { state, notice } = fromFragment(location.hash);
  buildForm(state);
  show(state, notice);
}

const operator = byId<HTMLSelectElement>('operator');
operator.append(...Object.keys(demos).map((name) => create('option', {}, name)));

operator.addEventListener('change', () => {
  // A new history entry, so that Back returns to what was typed for the last operator.
  history.pushState(null, '', toFragment(exampleOf(operator.value)));
  openLink();
});
byId('fields').addEventListener('input', () => {
  const state = readForm();
  show(state);
  history.replaceState(null, '', toFragment(state));
});
byId('copy').addEventListener('click', copyTest);
addEventListener('hashchange', openLink);
openLink();
