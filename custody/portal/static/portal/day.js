// The calendar beside a date's text box. Only the text is sent.
const textBeside = (target) => target.matches?.(".day > [type=date]") && target.previousElementSibling;

document.addEventListener("click", ({ target }) => {
  const text = textBeside(target);
  if (!text) return;
  target.value = /^\d{4}-\d\d-\d\d$/.test(text.value) ? text.value : "";
  target.showPicker();
});

document.addEventListener("input", ({ target }) => {
  const text = textBeside(target);
  if (text) text.value = target.value;
});
