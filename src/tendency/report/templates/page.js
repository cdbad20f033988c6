// Folded parts open for print, and when a link leads into one.
"use strict";
(() => {
  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...folded, ...document.querySelectorAll("details:not([open])")];
    for (const node of folded) node.open = true;
  });
  addEventListener("afterprint", () => {
    for (const node of folded.splice(0)) node.open = false;
  });
  const reveal = () => {
    const target = document.getElementById(location.hash.slice(1));
    for (let node = target?.closest("details"); node; node = node.parentElement.closest("details")) node.open = true;
    target?.scrollIntoView();
  };
  addEventListener("hashchange", reveal);
  reveal();
})();
