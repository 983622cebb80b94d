// The small controls that the demos share. Text is only ever set as text.

/** Makes an element with some properties and children. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Fills `group` with buttons of which one is pressed, the first to begin with. Gives the function that picks one. */
export function choices(group, options, onChoice) {
  const buttons = options.map(([label, value]) => element('button', { onclick: () => choose(value) }, label));
  const press = (chosen) =>
    buttons.forEach((button, index) => button.setAttribute('aria-pressed', options[index][1] === chosen));
  const choose = (value) => {
    press(value);
    onChoice(value);
  };
  press(options[0][1]);
  group.replaceChildren(...buttons);
  return choose;
}

/** Keeps the <output> beside a slider saying what its value means. */
export function labelSlider(slider, describe) {
  const update = () => {
    const text = describe(slider.valueAsNumber);
    slider.nextElementSibling.value = text;
    slider.setAttribute('aria-valuetext', text);
  };
  slider.addEventListener('input', update);
  update();
  return update;
}

/** Sets one of the large figures in a card, if it has that one, and gives its element. */
export function setFigure(card, name, value) {
  const figure = card.querySelector(`[data-figure=${name}]`);
  if (figure && figure.textContent !== `${value}`) figure.textContent = value;
  return figure;
}

/** An entry of a `.legend`, with a swatch if it has a style. */
export const legendItem = (text, style) => element('li', {}, ...(style ? [element('i', { style })] : []), text);

/** Such as "1 picture" and "1,024 pictures". */
export const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
